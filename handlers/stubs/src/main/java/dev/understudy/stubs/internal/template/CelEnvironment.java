package dev.understudy.stubs.internal.template;

import com.google.protobuf.Descriptors.Descriptor;
import dev.cel.checker.CelStandardDeclarations;
import dev.cel.common.CelContainer;
import dev.cel.common.CelFunctionDecl;
import dev.cel.common.CelOptions;
import dev.cel.common.CelOverloadDecl;
import dev.cel.common.ast.CelExpr;
import dev.cel.common.types.CelType;
import dev.cel.common.types.ListType;
import dev.cel.common.types.MapType;
import dev.cel.common.types.SimpleType;
import dev.cel.common.types.TypeParamType;
import dev.cel.compiler.CelCompiler;
import dev.cel.compiler.CelCompilerBuilder;
import dev.cel.compiler.CelCompilerFactory;
import dev.cel.extensions.CelExtensions;
import dev.cel.extensions.CelListsExtensions;
import dev.cel.parser.CelMacro;
import dev.cel.parser.CelMacroExprFactory;
import dev.cel.parser.CelStandardMacro;
import dev.cel.runtime.CelFunctionBinding;
import dev.cel.runtime.CelRuntime;
import dev.cel.runtime.CelRuntimeFactory;
import dev.understudy.schema.Schema;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The variables, functions and limits that expressions have. */
final class CelEnvironment {
  static final List<String> VARIABLES =
      List.of("request", "requests", "metadata", "index", "attempt");

  /** All the loops of one expression share this many turns. */
  static final int MAX_ITERATIONS = 100_000;

  // No expression can spell a name that begins with "@".
  static final String KEYED = "@keyed";
  static final String SORT_KEYED = "@sortKeyed";

  static final int MAX_SOURCE_LENGTH = 10_000;

  private static final CelType ITEM = TypeParamType.create("T");
  private static final CelType LIST = ListType.create(ITEM);
  private static final CelType ANY_LIST = ListType.create(SimpleType.DYN);

  private static final CelOptions OPTIONS =
      CelOptions.current()
          .enableHeterogeneousNumericComparisons(true)
          .enableOptionalSyntax(true)
          .comprehensionMaxIterations(MAX_ITERATIONS)
          .maxExpressionCodePointSize(MAX_SOURCE_LENGTH)
          .build();

  private static final CelListsExtensions LISTS =
      CelExtensions.lists(
          CelListsExtensions.Function.SLICE,
          CelListsExtensions.Function.FLATTEN,
          CelListsExtensions.Function.DISTINCT,
          CelListsExtensions.Function.REVERSE,
          CelListsExtensions.Function.SORT);

  private static final List<CelFunctionDecl> OWN = new ArrayList<>();

  /** It knows no schema, since messages reach it only as {@link FieldValue}s. So one serves all. */
  static final CelRuntime RUNTIME;

  static {
    List<CelFunctionBinding> bindings = new ArrayList<>(Rerouting.bindings());
    Arithmetic.declare(OWN, bindings);
    declareOwn();
    RUNTIME =
        CelRuntimeFactory.plannerRuntimeBuilder()
            .setOptions(OPTIONS)
            .addLibraries(
                CelExtensions.strings(),
                CelExtensions.math(),
                CelExtensions.encoders(OPTIONS),
                CelExtensions.optional(),
                LISTS)
            .addFunctionBindings(bindings)
            .build();
  }

  private CelEnvironment() {}

  /** Without a type of request, there is no {@code request}. */
  static CelCompiler compiler(Schema schema, @Nullable Descriptor request) {
    CelCompilerBuilder builder =
        CelCompilerFactory.standardCelCompilerBuilder()
            .setOptions(OPTIONS)
            .setStandardEnvironmentEnabled(false)
            .setStandardDeclarations(
                CelStandardDeclarations.newBuilder()
                    .excludeFunctions(
                        CelStandardDeclarations.StandardFunction.EQUALS,
                        CelStandardDeclarations.StandardFunction.NOT_EQUALS,
                        CelStandardDeclarations.StandardFunction.IN)
                    .build())
            .setStandardMacros(CelStandardMacro.STANDARD_MACROS)
            .addMacros(CelMacro.newReceiverMacro("sortBy", 2, CelEnvironment::sortBy))
            .setTypeProvider(new SchemaTypes(schema))
            .addVar("metadata", MapType.create(SimpleType.STRING, SimpleType.STRING))
            .addVar("index", SimpleType.INT)
            .addVar("attempt", SimpleType.INT)
            .addLibraries(
                CelExtensions.strings(),
                CelExtensions.math(),
                CelExtensions.encoders(OPTIONS),
                CelExtensions.optional(),
                CelExtensions.bindings(),
                CelExtensions.protos(),
                LISTS)
            .addFunctionDeclarations(OWN);
    if (request != null) {
      builder
          .setContainer(CelContainer.ofName(request.getFullName()))
          .addVar("request", SchemaTypes.of(request))
          .addVar("requests", ListType.create(SchemaTypes.of(request)));
    }
    return builder.build();
  }

  /** Every function and macro that an expression can name. */
  static SortedSet<String> functions() {
    Stream<String> declared =
        Stream.of(
                OWN,
                LISTS.functions(),
                CelExtensions.strings().functions(),
                CelExtensions.math().functions(),
                CelExtensions.encoders(OPTIONS).functions(),
                CelExtensions.optional().functions())
            .flatMap(Collection::stream)
            .map(CelFunctionDecl::name);
    SortedSet<String> names = declared.collect(Collectors.toCollection(TreeSet::new));
    names.addAll(CelStandardDeclarations.getAllFunctionNames());
    names.addAll(
        List.of(
            "has",
            "all",
            "exists",
            "exists_one",
            "map",
            "filter",
            "sortBy",
            "optMap",
            "optFlatMap",
            "math.greatest",
            "math.least",
            "cel.bind",
            "proto.getExt",
            "proto.hasExt"));
    names.removeIf(name -> !name.matches("[a-z][\\w.]*"));
    return names;
  }

  private static void declareOwn() {
    // These take any two values, so that numbers of all kinds compare. LoadCheck refuses the rest.
    global("_==_", SimpleType.BOOL, SimpleType.DYN, SimpleType.DYN);
    global("_!=_", SimpleType.BOOL, SimpleType.DYN, SimpleType.DYN);
    global("@in", SimpleType.BOOL, SimpleType.DYN, ANY_LIST);
    global("@in", SimpleType.BOOL, SimpleType.DYN, MapType.create(SimpleType.DYN, SimpleType.DYN));

    global("now", SimpleType.TIMESTAMP);
    global("uuid", SimpleType.STRING);
    global("fake", SimpleType.DYN, SimpleType.STRING);
    global("lists.range", ListType.create(SimpleType.INT), SimpleType.INT);
    global("lists.range", ListType.create(SimpleType.INT), SimpleType.UINT);
    for (CelType low : Arithmetic.KINDS.keySet()) {
      for (CelType high : Arithmetic.KINDS.keySet()) {
        global("random", high.equals(SimpleType.DOUBLE) ? high : low, low, high);
      }
    }
    eitherWay("sum", ITEM, LIST);
    eitherWay("min", ITEM, LIST);
    eitherWay("max", ITEM, LIST);
    eitherWay("avg", SimpleType.DYN, LIST);
    eitherWay("format", SimpleType.STRING, SimpleType.STRING, ANY_LIST);
    eitherWay("format", SimpleType.STRING, SimpleType.TIMESTAMP, SimpleType.STRING);
    eitherWay(
        "format", SimpleType.STRING, SimpleType.TIMESTAMP, SimpleType.STRING, SimpleType.STRING);
    // A list of enums is one of ints to the checker.
    member("join", SimpleType.STRING, ListType.create(SimpleType.INT));
    member("join", SimpleType.STRING, ListType.create(SimpleType.INT), SimpleType.STRING);
    global(KEYED, ITEM, ITEM, SimpleType.DYN);
    global(SORT_KEYED, LIST, LIST);
  }

  private static void eitherWay(String name, CelType result, CelType... parameters) {
    global(name, result, parameters);
    member(name, result, parameters);
  }

  private static void global(String name, CelType result, CelType... parameters) {
    OWN.add(
        CelFunctionDecl.newFunctionDeclaration(
            name, CelOverloadDecl.newGlobalOverload(name + OWN.size(), result, parameters)));
  }

  private static void member(String name, CelType result, CelType... parameters) {
    OWN.add(
        CelFunctionDecl.newFunctionDeclaration(
            name, CelOverloadDecl.newMemberOverload(name + OWN.size(), result, parameters)));
  }

  /** The library's macro gives its result the wrong type, so that nothing can be done with it. */
  private static Optional<CelExpr> sortBy(
      CelMacroExprFactory make, CelExpr list, List<CelExpr> arguments) {
    if (arguments.get(0).getKind() != CelExpr.ExprKind.Kind.IDENT) {
      return Optional.of(
          make.reportError("sortBy takes a name and a key, as in sortBy(item, item.price)"));
    }
    String item = arguments.get(0).ident().name();
    String sofar = make.getAccumulatorVarName();
    CelExpr step =
        make.newGlobalCall(
            "_+_",
            make.newIdentifier(sofar),
            make.newList(make.newGlobalCall(KEYED, make.newIdentifier(item), arguments.get(1))));
    return Optional.of(
        make.newGlobalCall(
            SORT_KEYED,
            make.fold(
                item,
                list,
                sofar,
                make.newList(),
                make.newBoolLiteral(true),
                step,
                make.newIdentifier(sofar))));
  }
}
