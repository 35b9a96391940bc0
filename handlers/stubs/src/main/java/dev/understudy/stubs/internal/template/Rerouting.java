package dev.understudy.stubs.internal.template;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor.JavaType;
import dev.cel.common.CelAbstractSyntaxTree;
import dev.cel.common.ast.CelConstant;
import dev.cel.common.ast.CelExpr;
import dev.cel.common.ast.CelMutableExpr;
import dev.cel.common.ast.CelMutableExprConverter;
import dev.cel.common.ast.CelReference;
import dev.cel.common.navigation.CelNavigableAst;
import dev.cel.common.navigation.CelNavigableMutableExpr;
import dev.cel.common.types.CelKind;
import dev.cel.common.types.CelType;
import dev.cel.common.types.SimpleType;
import dev.cel.common.types.TypeType;
import dev.cel.runtime.CelFunctionBinding;
import dev.understudy.schema.Schema;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Makes a checked expression ready to run on {@link FieldValue}s. Each operand that CEL computes
 * with is made plain first, and our own {@link Functions} are put in.
 */
final class Rerouting {
  /** The variable that holds the stub's random numbers. No expression can spell a name with "@". */
  static final String RANDOM = "@random";

  private static final String CALL = "@call";
  private static final int MAX_ARGUMENTS = 3;

  /** What is done to an operand. Each is a function of that name. */
  private enum Form {
    PLAIN(FieldValue::plain),
    NAMED(Functions::named),
    WITHOUT_DAYS(Functions::withoutDays);

    @SuppressWarnings("ImmutableEnumChecker") // A function without state.
    final UnaryOperator<Object> change;

    Form(UnaryOperator<Object> change) {
      this.change = change;
    }
  }

  /**
   * An expression that means the same.
   *
   * @param constants the values of the variables that it has gained
   */
  record Rerouted(CelAbstractSyntaxTree ast, Map<String, Object> constants) {}

  private final CelAbstractSyntaxTree ast;
  private final Schema schema;
  private final Functions functions;
  private final Map<Long, CelExpr> checked = new HashMap<>();
  private final Map<Long, CelReference> references;
  private final Map<Long, CelType> types;
  private final Map<String, Object> constants = new HashMap<>();
  private long lastId;

  private Rerouting(CelAbstractSyntaxTree ast, Schema schema, Functions functions) {
    this.ast = ast;
    this.schema = schema;
    this.functions = functions;
    this.references = new HashMap<>(ast.getReferenceMap());
    this.types = new HashMap<>(ast.getTypeMap());
    CelNavigableAst.fromAst(ast)
        .getRoot()
        .allNodes()
        .forEach(node -> checked.put(node.id(), node.expr()));
    this.lastId = Collections.max(checked.keySet());
  }

  @SuppressWarnings("Immutable") // These functions have no state.
  static List<CelFunctionBinding> bindings() {
    List<CelFunctionBinding> bindings = new ArrayList<>();
    for (Form form : Form.values()) {
      bindings.add(CelFunctionBinding.from("@" + form, Object.class, form.change::apply));
    }
    for (int count = 0; count <= MAX_ARGUMENTS; count++) {
      bindings.add(
          CelFunctionBinding.from(
              CALL + count,
              Collections.nCopies(count + 1, Object.class),
              all -> ((Functions.Body) all[0]).apply(Arrays.asList(all).subList(1, all.length))));
    }
    return bindings;
  }

  /** Reroutes a checked expression, or a part of one. */
  static Rerouted apply(
      CelExpr part, CelAbstractSyntaxTree ast, Schema schema, Functions functions) {
    Rerouting rerouting = new Rerouting(ast, schema, functions);
    CelMutableExpr root = CelMutableExprConverter.fromCelExpr(part);
    List<CelMutableExpr> all =
        CelNavigableMutableExpr.fromExpr(root)
            .allNodes()
            .map(CelNavigableMutableExpr::expr)
            .toList();
    // First, while the loops still have the shape that their macros gave them.
    all.forEach(expr -> Gathering.reroute(expr, rerouting));
    all.forEach(rerouting::reroute);
    return new Rerouted(
        CelAbstractSyntaxTree.newCheckedAst(
            CelMutableExprConverter.fromMutableExpr(root),
            ast.getSource(),
            rerouting.references,
            rerouting.types),
        Map.copyOf(rerouting.constants));
  }

  /** Makes a part of the expression read a variable. */
  void read(CelMutableExpr expr, String variable) {
    expr.setIdent(CelMutableExpr.CelMutableIdent.create(variable));
    references.put(expr.id(), CelReference.newBuilder().setName(variable).build());
    types.put(expr.id(), SimpleType.DYN);
  }

  private void reroute(CelMutableExpr expr) {
    switch (expr.getKind()) {
      case IDENT -> name(expr);
      case CALL -> call(expr);
      case STRUCT -> message(expr);
      case MAP -> map(expr);
      case COMPREHENSION ->
          expr.comprehension().setIterRange(as(Form.PLAIN, expr.comprehension().iterRange()));
      default -> {}
    }
  }

  /** An enum's constant keeps its name. A message's type is unknown to the runtime. */
  private void name(CelMutableExpr expr) {
    CelReference reference = references.get(expr.id());
    if (reference == null) {
      return;
    }
    String name = reference.name();
    int dot = name.lastIndexOf('.');
    EnumDescriptor owner =
        reference.value().isPresent() && dot > 0
            ? SchemaTypes.findEnum(name.substring(0, dot), schema)
            : null;
    Descriptor message = types.get(expr.id()) instanceof TypeType ? schema.findMessage(name) : null;
    if (owner != null) {
      read(expr, constant(new FieldValue(owner.findValueByName(name.substring(dot + 1)), schema)));
    } else if (message != null && SchemaTypes.of(message).kind() == CelKind.STRUCT) {
      read(expr, constant(TypeType.create(SchemaTypes.of(message))));
    }
  }

  private void call(CelMutableExpr expr) {
    CelMutableExpr.CelMutableCall call = expr.call();
    String function = call.function();
    Functions.Body body =
        functions.find(
            requireNonNull(checked.get(expr.id())).call(),
            ast.getType(expr.id()).orElse(SimpleType.DYN));
    if (body != null) {
      List<CelMutableExpr> arguments = new ArrayList<>(call.target().stream().toList());
      arguments.addAll(call.args());
      if (Functions.RANDOM.contains(function)) {
        arguments.add(variable(RANDOM));
      }
      replace(expr, body, arguments);
      return;
    }
    call.target().ifPresent(target -> call.setTarget(as(form(function, -1), target)));
    for (int i = 0; i < call.args().size(); i++) {
      call.setArg(i, as(form(function, i), call.args().get(i)));
    }
    if (function.equals("string") || function.equals("join")) {
      // The overload that the checker chose is not one that runs, so the values are to choose.
      references.remove(expr.id());
    }
  }

  /** Null for an operand that the function only hands on. The receiver's position is -1. */
  private static @Nullable Form form(String function, int position) {
    return switch (function) {
      case "_?._",
          "dyn",
          "or",
          "orValue",
          "value",
          "hasValue",
          "optional.of",
          "optional.ofNonZeroValue" ->
          null;
      case "_?_:_" -> position == 0 ? Form.PLAIN : null;

      case "string", "join" -> Form.NAMED;
      case "duration" -> Form.WITHOUT_DAYS;
      default -> Form.PLAIN;
    };
  }

  private void message(CelMutableExpr expr) {
    String name = requireNonNull(references.get(expr.id())).name();
    List<CelMutableExpr.CelMutableMap.Entry> fields =
        expr.struct().entries().stream()
            .map(
                entry ->
                    CelMutableExpr.CelMutableMap.Entry.create(
                        entry.id(),
                        CelMutableExpr.ofConstant(++lastId, CelConstant.ofValue(entry.fieldKey())),
                        entry.value(),
                        entry.optionalEntry()))
            .toList();
    replace(
        expr,
        functions.message(schema.message(name)),
        List.of(CelMutableExpr.ofMap(++lastId, CelMutableExpr.CelMutableMap.create(fields))));
  }

  private void map(CelMutableExpr expr) {
    List<CelMutableExpr.CelMutableMap.Entry> entries = expr.map().entries();
    if (entries.stream()
        .anyMatch(entry -> entry.key().getKind() != CelExpr.ExprKind.Kind.CONSTANT)) {
      List<CelMutableExpr> pairs =
          entries.stream()
              .map(
                  entry ->
                      list(
                          List.of(entry.key(), entry.value()),
                          entry.optionalEntry() ? List.of(1) : List.of()))
              .toList();
      replace(expr, functions::map, List.of(list(pairs, List.of())));
    }
  }

  private CelMutableExpr as(@Nullable Form form, CelMutableExpr operand) {
    if (form == null || (form != Form.WITHOUT_DAYS && isPlain(checked.get(operand.id())))) {
      return operand;
    }
    references.put(++lastId, CelReference.newBuilder().addOverloadIds("@" + form).build());
    return CelMutableExpr.ofCall(lastId, CelMutableExpr.CelMutableCall.create("@" + form, operand));
  }

  /** Spares the commonest operands a step that would change nothing. */
  private boolean isPlain(@Nullable CelExpr operand) {
    if (operand == null) {
      return false;
    }
    FieldDescriptor field = SchemaTypes.fieldRead(operand, ast, schema);
    if (field != null) {
      return !field.hasPresence()
          && field.getJavaType() != JavaType.ENUM
          && field.getJavaType() != JavaType.MESSAGE;
    }
    return switch (operand.getKind()) {
      case CONSTANT -> true;
      case IDENT -> operand.ident().name().startsWith("@");
      case CALL -> operand.call().function().matches("_([=!<>]=|[<>]|&&|\\|\\|)_|size");
      default -> false;
    };
  }

  private void replace(CelMutableExpr expr, Functions.Body body, List<CelMutableExpr> arguments) {
    List<CelMutableExpr> all = new ArrayList<>(List.of(variable(constant(body))));
    all.addAll(arguments);
    expr.setCall(CelMutableExpr.CelMutableCall.create(CALL + arguments.size(), all));
    references.put(
        expr.id(), CelReference.newBuilder().addOverloadIds(CALL + arguments.size()).build());
  }

  private CelMutableExpr list(List<CelMutableExpr> items, List<Integer> optional) {
    return CelMutableExpr.ofList(++lastId, CelMutableExpr.CelMutableList.create(items, optional));
  }

  private CelMutableExpr variable(String name) {
    CelMutableExpr expr = CelMutableExpr.ofNotSet(++lastId);
    read(expr, name);
    return expr;
  }

  private String constant(Object value) {
    String name = "@constant" + constants.size();
    constants.put(name, value);
    return name;
  }
}
