package dev.understudy.stubs.internal.template;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor.JavaType;
import dev.cel.common.ast.CelConstant;
import dev.cel.common.ast.CelExpr;
import dev.cel.common.types.CelKind;
import dev.cel.common.types.CelType;
import dev.cel.common.types.CelTypes;
import dev.cel.common.types.ListType;
import dev.cel.common.types.MapType;
import dev.cel.common.types.NullableType;
import dev.cel.common.types.SimpleType;
import dev.understudy.document.Node;
import dev.understudy.input.InvalidInputException;
import dev.understudy.message.MessageReader;
import dev.understudy.message.WellKnownTypes;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Checks at load that what an expression yields can go into its field. It looks inside list and map
 * literals, where CEL's own type would say too little: a misspelt key of {@code {'id': i}} is found
 * here.
 */
final class TypeCheck {
  private static final Set<CelKind> WHOLE_NUMBERS = EnumSet.of(CelKind.INT, CelKind.UINT);

  /** A double fits an integer field when it is whole, as the numbers of a Struct often are. */
  private static final Set<CelKind> NUMBERS = EnumSet.of(CelKind.INT, CelKind.UINT, CelKind.DOUBLE);

  private final Expression expression;
  private final MessageReader reader;

  TypeCheck(Expression expression, MessageReader reader) {
    this.expression = expression;
    this.reader = reader;
  }

  void check(CelExpr expr, Destination target) {
    CelType type = expression.ast().getType(expr.id()).orElse(SimpleType.DYN);
    FieldDescriptor repeated = target.repeated();
    boolean intoList = repeated != null && !repeated.isMapField();
    switch (expr.getKind()) {
      case CONSTANT -> {
        if (expr.constant().getKind() == CelConstant.Kind.STRING_VALUE) {
          target.check(text(expr), reader);
          return;
        }
      }
      case SELECT ->
          checkEnums(
              SchemaTypes.fieldRead(expr, expression.ast(), expression.results().schema()),
              repeated != null ? repeated : target.single());
      case LIST -> {
        if (intoList && expr.list().optionalIndices().isEmpty()) {
          expr.list()
              .elements()
              .forEach(item -> check(item, new Destination.Element(requireNonNull(repeated))));
          return;
        }
      }
      case MAP -> {
        if (checkEntries(expr, target)) {
          return;
        }
      }
      case CALL -> {
        List<CelExpr> arguments = expr.call().args();
        boolean choice = expr.call().function().equals("_?_:_");
        if (choice
            || (intoList && type.kind() == CelKind.LIST && expr.call().function().equals("_+_"))) {
          arguments
              .subList(choice ? 1 : 0, arguments.size())
              .forEach(argument -> check(argument, target));
          return;
        }
      }
      case COMPREHENSION -> {
        // map() and filter() add to a list on each turn, and yield that list.
        CelExpr result = expr.comprehension().result();
        if (intoList
            && result.getKind() == CelExpr.ExprKind.Kind.IDENT
            && result.ident().name().equals(expr.comprehension().accuVar())
            && expr.comprehension().accuInit().getKind() == CelExpr.ExprKind.Kind.LIST) {
          check(expr.comprehension().loopStep(), target);
        }
      }
      default -> {}
    }
    if (!fits(type, target)) {
      throw new InvalidInputException(
          expression.position(),
          String.format(
              "%s gives %s, which does not fit %s; convert it, as with int(), string() or map()",
              Expression.quote(expression.source()), CelTypes.format(type), describe(target)));
    }
  }

  /** Two enums that share no name could only ever copy their zero. */
  private void checkEnums(@Nullable FieldDescriptor from, @Nullable FieldDescriptor to) {
    if (from == null
        || to == null
        || from.getJavaType() != JavaType.ENUM
        || to.getJavaType() != JavaType.ENUM) {
      return;
    }
    List<EnumValueDescriptor> values =
        from.getEnumType().getValues().stream().filter(value -> value.getNumber() != 0).toList();
    if (!values.isEmpty()
        && values.stream()
            .allMatch(value -> EnumNames.counterpart(value, to.getEnumType()) == null)) {
      throw new InvalidInputException(
          expression.position(),
          "%s: an enum goes by its name, and %s has none of %s's; choose a value with ?:, or copy the number with int()"
              .formatted(
                  Expression.quote(expression.source()),
                  to.getEnumType().getFullName(),
                  from.getEnumType().getFullName()));
    }
  }

  /** Checks a map literal that stands for a map field or a message; false if it is neither. */
  private boolean checkEntries(CelExpr map, Destination target) {
    FieldDescriptor repeated = target.repeated();
    Descriptor message = target.messageType();
    boolean intoMap = repeated != null && repeated.isMapField();
    if (!intoMap && (message == null || WellKnownTypes.hasJsonForm(message))) {
      return false;
    }
    for (CelExpr.CelMap.Entry entry : map.map().entries()) {
      CelExpr key = entry.key();
      if (intoMap) {
        Descriptor pair = requireNonNull(repeated).getMessageType();
        check(key, new Destination.Element(pair.findFieldByNumber(1)));
        check(entry.value(), new Destination.Element(pair.findFieldByNumber(2)));
      } else if (key.getKind() == CelExpr.ExprKind.Kind.CONSTANT
          && key.constant().getKind() == CelConstant.Kind.STRING_VALUE) {
        check(
            entry.value(), new Destination.Field(reader.field(requireNonNull(message), text(key))));
      }
    }
    return true;
  }

  private static boolean fits(CelType given, Destination target) {
    CelType type = given instanceof NullableType nullable ? nullable.targetType() : given;
    CelKind kind = type.kind();
    if (kind.isDyn() || kind.isTypeParam() || kind == CelKind.NULL_TYPE || kind == CelKind.OPAQUE) {
      return true;
    }
    FieldDescriptor repeated = target.repeated();
    if (repeated != null && repeated.isMapField()) {
      return type instanceof MapType map
          && fits(
              map.keyType(),
              new Destination.Element(repeated.getMessageType().findFieldByNumber(1)))
          && fits(
              map.valueType(),
              new Destination.Element(repeated.getMessageType().findFieldByNumber(2)));
    }
    if (repeated != null) {
      return type instanceof ListType list
          && fits(list.elemType(), new Destination.Element(repeated));
    }
    Descriptor message = target.messageType();
    if (message != null) {
      return fitsMessage(type, message);
    }
    return switch (requireNonNull(target.single()).getJavaType()) {
      case INT, LONG, FLOAT, DOUBLE -> NUMBERS.contains(kind);
      case BOOLEAN -> kind == CelKind.BOOL;
      case ENUM -> WHOLE_NUMBERS.contains(kind) || kind == CelKind.STRING;
      case BYTE_STRING -> kind == CelKind.BYTES || kind == CelKind.STRING;
      case STRING, MESSAGE -> kind != CelKind.LIST && kind != CelKind.MAP && kind != CelKind.STRUCT;
    };
  }

  private static boolean fitsMessage(CelType type, Descriptor message) {
    CelKind kind = type.kind();
    if (CelTypes.isWrapperType(message.getFullName())) {
      return fits(type, new Destination.Element(message.findFieldByNumber(1)));
    }
    return switch (message.getFullName()) {
      case "google.protobuf.Value" -> true;
      case "google.protobuf.ListValue" -> kind == CelKind.LIST;
      case "google.protobuf.Any" -> kind == CelKind.STRUCT || kind == CelKind.MAP;
      case "google.protobuf.Timestamp" ->
          kind == CelKind.TIMESTAMP || kind == CelKind.STRING || kind == CelKind.MAP;
      case "google.protobuf.Duration" ->
          kind == CelKind.DURATION || kind == CelKind.STRING || kind == CelKind.MAP;
      case "google.protobuf.FieldMask" ->
          kind == CelKind.STRING
              || kind == CelKind.LIST
              || kind == CelKind.MAP
              || type.name().equals(message.getFullName());
      default -> kind == CelKind.MAP || type.name().equals(message.getFullName());
    };
  }

  private Node.Scalar text(CelExpr constant) {
    return new Node.Scalar(
        expression.position(), constant.constant().stringValue(), Node.Kind.QUOTED);
  }

  private static String describe(Destination target) {
    if (target instanceof Destination.Whole whole) {
      return "the message " + whole.type().getName();
    }
    FieldDescriptor field =
        requireNonNull(target.repeated() != null ? target.repeated() : target.single());
    String type =
        switch (field.getJavaType()) {
          case MESSAGE -> field.getMessageType().getName();
          case ENUM -> field.getEnumType().getName();
          default -> field.getType().name().toLowerCase(Locale.ROOT);
        };
    String form =
        target.repeated() == null ? type : field.isMapField() ? "map" : "repeated " + type;
    return "the " + form + " field \"" + field.getName() + "\"";
  }
}
