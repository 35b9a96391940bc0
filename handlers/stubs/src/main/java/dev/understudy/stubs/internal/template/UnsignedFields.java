package dev.understudy.stubs.internal.template;

import com.google.common.primitives.UnsignedLong;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.cel.common.CelAbstractSyntaxTree;
import dev.cel.common.ast.CelExpr;
import dev.cel.common.ast.CelMutableExpr;
import dev.cel.common.values.NullValue;
import dev.cel.runtime.CelFunctionBinding;
import dev.understudy.schema.Schema;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Reads unsigned fields for CEL. Its planner fails on a {@code uint32} from 2^31, and takes those
 * in lists and maps as signed, so each read of such a field becomes a call of our own function.
 */
final class UnsignedFields {
  /** No expression can spell this name. */
  private static final String FUNCTION = "@unsigned";

  private UnsignedFields() {}

  static CelFunctionBinding function() {
    return CelFunctionBinding.from(FUNCTION, Message.class, Long.class, UnsignedFields::read);
  }

  /** Replaces a part of an expression, if it reads an unsigned field. */
  static void reroute(
      CelMutableExpr expr, CelAbstractSyntaxTree ast, Schema schema, Rerouting rerouting) {
    if (expr.getKind() != CelExpr.ExprKind.Kind.SELECT || expr.select().testOnly()) {
      return;
    }
    CelMutableExpr operand = expr.select().operand();
    Descriptor owner =
        ast.getType(operand.id()).map(type -> schema.findMessage(type.name())).orElse(null);
    FieldDescriptor field = owner == null ? null : owner.findFieldByName(expr.select().field());
    if (field != null && holdsUnsigned(field)) {
      rerouting.replace(expr, FUNCTION, operand, rerouting.constant(field.getNumber()));
    }
  }

  /** The number inside an unsigned wrapper; any other message as it is. */
  static Object unwrap(Message message) {
    return isWrapper(message.getDescriptorForType()) ? read(message, 1) : message;
  }

  private static boolean holdsUnsigned(FieldDescriptor field) {
    return switch (field.getType()) {
      case UINT32, FIXED32, UINT64, FIXED64 -> true;
      case MESSAGE ->
          isWrapper(field.getMessageType())
              || (field.isMapField()
                  && field.getMessageType().getFields().stream()
                      .anyMatch(UnsignedFields::holdsUnsigned));
      default -> false;
    };
  }

  private static boolean isWrapper(Descriptor type) {
    return type.getFullName().equals("google.protobuf.UInt32Value")
        || type.getFullName().equals("google.protobuf.UInt64Value");
  }

  private static Object read(Message owner, long number) {
    FieldDescriptor field = owner.getDescriptorForType().findFieldByNumber((int) number);
    if (field.isMapField()) {
      Map<Object, Object> map = new LinkedHashMap<>();
      for (Object entry : (List<?>) owner.getField(field)) {
        map.put(element((Message) entry, 1), element((Message) entry, 2));
      }
      return map;
    }
    if (field.isRepeated()) {
      return ((List<?>) owner.getField(field)).stream().map(item -> convert(item, field)).toList();
    }
    return field.getType() == FieldDescriptor.Type.MESSAGE && !owner.hasField(field)
        ? NullValue.NULL_VALUE
        : convert(owner.getField(field), field);
  }

  private static Object element(Message entry, int number) {
    FieldDescriptor field = entry.getDescriptorForType().findFieldByNumber(number);
    return convert(entry.getField(field), field);
  }

  /** CEL itself converts whatever is not unsigned. */
  private static Object convert(Object value, FieldDescriptor field) {
    return switch (field.getType()) {
      case UINT32, FIXED32 -> UnsignedLong.fromLongBits(Integer.toUnsignedLong((Integer) value));
      case UINT64, FIXED64 -> UnsignedLong.fromLongBits((Long) value);
      case MESSAGE -> unwrap((Message) value);
      default -> value;
    };
  }
}
