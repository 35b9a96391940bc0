package dev.understudy.fakes.internal.rules;

import static java.util.Objects.requireNonNullElse;

import build.buf.validate.FieldPathElement;
import build.buf.validate.FieldRules;
import build.buf.validate.FieldRulesOrBuilder;
import build.buf.validate.Ignore;
import build.buf.validate.UInt64Rules;
import build.buf.validate.Violation;
import com.google.protobuf.ByteString;
import com.google.protobuf.DescriptorProtos.DescriptorProto;
import com.google.protobuf.DescriptorProtos.FieldDescriptorProto;
import com.google.protobuf.DescriptorProtos.FieldOptions;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor.JavaType;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import com.google.protobuf.UnknownFieldSet;
import dev.understudy.fakes.internal.convention.Kinds;
import dev.understudy.fakes.internal.convention.RawOptions;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The CEL inside protovalidate misreads a 32-bit unsigned value from 2^31, and any unsigned value
 * in a list or a map, and it cannot be given another conversion. It does read a lone {@code uint64}
 * and a {@code UInt64Value}. So rules run on a copy of the message that has only those.
 */
final class Widening {
  private static final String WIDE = "uint64";
  private static final String WIDE_WRAPPER = ".google.protobuf.UInt64Value";
  private static final int LAST_NUMBER = (1 << 29) - 1;
  private static final Set<String> KINDS = Set.of("uint32", "fixed32", WIDE, "fixed64");

  private Widening() {}

  /**
   * Whether CEL would read such a field of a type, or of one inside it. A lone field's usual rules
   * do without CEL.
   */
  static boolean isNeeded(Descriptor root) {
    List<Descriptor> types = new ArrayList<>(List.of(root));
    Set<Descriptor> seen = new HashSet<>(types);
    boolean misread = false;
    boolean usesCel = false;
    for (int i = 0; i < types.size(); i++) {
      usesCel |= !Rules.of(types.get(i)).expressions().isEmpty();
      for (FieldDescriptor field : types.get(i).getFields()) {
        Rules rules = Rules.of(field);
        boolean isMessage = field.getJavaType() == JavaType.MESSAGE;
        misread |= changes(field);
        usesCel |=
            !rules.expressions().isEmpty()
                || (!rules.isEmpty() && (field.isRepeated() || isMessage));
        if (isMessage && seen.add(field.getMessageType())) {
          types.add(field.getMessageType());
        }
      }
    }
    return misread && usesCel;
  }

  static boolean changes(FieldDescriptor field) {
    if (field.isMapField()) {
      return field.getMessageType().getFields().stream().anyMatch(Widening::changes);
    }
    FieldDescriptor map = mapOf(field);
    boolean misread =
        switch (field.getType()) {
          case UINT32, FIXED32 -> true;
          case UINT64, FIXED64 -> field.isRepeated() || (map != null && field.getNumber() == 2);
          case MESSAGE ->
              field.getMessageType().getFullName().equals("google.protobuf.UInt32Value");
          default -> false;
        };
    // A predefined rule extends the rules of the declared type, and fits no other.
    return misread
        && levels(rulesOf(map != null ? map : field))
            .noneMatch(level -> hasPredefined(typed(level)));
  }

  /** Gives the copy of a field that {@link #changes} its wider type, and rules for that. */
  static void widen(FieldDescriptor field, DescriptorProto.Builder owner)
      throws InvalidProtocolBufferException {
    FieldDescriptorProto.Builder copy = owner.getFieldBuilder(field.getIndex());
    FieldRules.Builder rules = rulesOf(field).toBuilder();
    if (field.isMapField()) {
      if (rules.getMap().hasKeys() && changes(Kinds.keyOf(field))) {
        widen(rules.getMapBuilder().getKeysBuilder());
      }
      if (rules.getMap().hasValues() && changes(Kinds.elementOf(field))) {
        widen(rules.getMapBuilder().getValuesBuilder());
      }
    } else {
      widen(rules.getRepeated().hasItems() ? rules.getRepeatedBuilder().getItemsBuilder() : rules);
      if (field.getJavaType() == JavaType.MESSAGE) {
        copy.setType(FieldDescriptorProto.Type.TYPE_MESSAGE).setTypeName(WIDE_WRAPPER);
      } else {
        copy.setType(FieldDescriptorProto.Type.TYPE_UINT64);
      }
    }
    if (field.isRepeated()
        && Kinds.elementOf(field).getJavaType() != JavaType.MESSAGE
        && changes(Kinds.elementOf(field))) {
      addTwin(field, owner);
      if (!rules.hasIgnore()
          && Rules.of(field.getContainingType()).parts("oneof").stream()
              .anyMatch(oneof -> oneof.all("fields").contains(field.getName()))) {
        // As the rule that names it implies.
        rules.setIgnore(Ignore.IGNORE_IF_ZERO_VALUE);
      }
    }
    ByteString others =
        UnknownFieldSet.parseFrom(copy.getOptions().toByteString()).toBuilder()
            .clearField(Rules.OPTION)
            .build()
            .toByteString();
    copy.setOptions(
        FieldOptions.parseFrom(
            others.concat(OlderRules.delimited(Rules.OPTION, rules.build().toByteString()))));
  }

  /**
   * Rules do not work on a list or map of wrappers. So the field keeps them under another name, and
   * expressions read a twin.
   */
  private static void addTwin(FieldDescriptor field, DescriptorProto.Builder owner) {
    FieldDescriptorProto.Builder twin =
        owner
            .addFieldBuilder()
            .setName(field.getName())
            .setNumber(LAST_NUMBER - field.getIndex())
            .setLabel(FieldDescriptorProto.Label.LABEL_REPEATED)
            .setType(FieldDescriptorProto.Type.TYPE_MESSAGE)
            .setTypeName(WIDE_WRAPPER);
    owner.getFieldBuilder(field.getIndex()).setName(field.getName() + "__with_rules");
    if (field.isMapField()) {
      Descriptor entry = field.getMessageType();
      DescriptorProto.Builder pair =
          owner
              .addNestedTypeBuilder()
              .mergeFrom(entry.toProto())
              .setName(entry.getName() + "__twin");
      if (changes(entry.findFieldByNumber(1))) {
        pair.getFieldBuilder(0).setType(FieldDescriptorProto.Type.TYPE_UINT64);
      }
      pair.getFieldBuilder(1)
          .setType(FieldDescriptorProto.Type.TYPE_MESSAGE)
          .setTypeName(WIDE_WRAPPER);
      twin.setTypeName("." + entry.getFullName() + "__twin");
    }
  }

  /** A violation in the copy, in terms of the types that the schema declares. */
  static Violation asDeclared(Violation violation, Descriptor root) {
    Violation.Builder copy = violation.toBuilder();
    FieldDescriptor field = null;
    for (int i = 0; i < violation.getField().getElementsCount(); i++) {
      FieldPathElement.Builder step = copy.getFieldBuilder().getElementsBuilder(i);
      field =
          (field == null ? root : Kinds.elementOf(field).getMessageType())
              .findFieldByNumber(step.getFieldNumber());
      if (field == null) {
        return violation;
      }
      step.setFieldName(field.getName()).setFieldType(field.getType().toProto());
      if (step.hasKeyType()) {
        step.setKeyType(Kinds.keyOf(field).getType().toProto())
            .setValueType(Kinds.elementOf(field).getType().toProto());
      }
    }
    int at =
        violation.getRule().getElementsList().stream()
            .map(FieldPathElement::getFieldName)
            .toList()
            .indexOf(WIDE);
    if (field != null && at >= 0) {
      FieldDescriptor value = violation.getForKey() ? Kinds.keyOf(field) : Kinds.elementOf(field);
      FieldDescriptor.Type type =
          (value.getJavaType() == JavaType.MESSAGE
                  ? value.getMessageType().findFieldByNumber(1)
                  : value)
              .getType();
      FieldDescriptor kind =
          FieldRules.getDescriptor().findFieldByName(type.name().toLowerCase(Locale.ROOT));
      copy.setRuleId(violation.getRuleId().replace(WIDE + ".", kind.getName() + "."));
      copy.getRuleBuilder()
          .getElementsBuilder(at)
          .setFieldName(kind.getName())
          .setFieldNumber(kind.getNumber());
      FieldPathElement.Builder rule = copy.getRuleBuilder().getElementsBuilder(at + 1);
      rule.setFieldType(
          rule.getFieldType() == FieldDescriptorProto.Type.TYPE_UINT64
              ? type.toProto()
              : rule.getFieldType());
    }
    return copy.build();
  }

  private static void widen(FieldRules.Builder level) {
    Message narrow = typed(level);
    if (narrow != null) {
      UInt64Rules.Builder wide = UInt64Rules.newBuilder();
      UnaryOperator<Object> unsigned =
          bound -> bound instanceof Integer bits ? (Object) Integer.toUnsignedLong(bits) : bound;
      narrow
          .getAllFields()
          .forEach(
              (rule, value) ->
                  wide.setField(
                      UInt64Rules.getDescriptor().findFieldByName(rule.getName()),
                      value instanceof List<?> list
                          ? list.stream().map(unsigned).toList()
                          : unsigned.apply(value)));
      level.setUint64(wide);
    }
  }

  private static boolean hasPredefined(@Nullable Message rules) {
    return rules != null && !rules.getUnknownFields().asMap().isEmpty();
  }

  /** The rules for an unsigned type, if there are any. */
  private static @Nullable Message typed(FieldRulesOrBuilder level) {
    String kind = level.getTypeCase().name().toLowerCase(Locale.ROOT);
    return KINDS.contains(kind)
        ? (Message) level.getField(FieldRules.getDescriptor().findFieldByName(kind))
        : null;
  }

  private static Stream<FieldRules> levels(FieldRules rules) {
    return Stream.of(
        rules,
        rules.getRepeated().getItems(),
        rules.getMap().getKeys(),
        rules.getMap().getValues());
  }

  private static FieldRules rulesOf(FieldDescriptor field) {
    return requireNonNullElse(
        RawOptions.read(OlderRules.of(field), field.getOptions(), Rules.OPTION, FieldRules::parser),
        FieldRules.getDefaultInstance());
  }

  /** The map of which a field is the key or the value. */
  private static @Nullable FieldDescriptor mapOf(FieldDescriptor field) {
    Descriptor entry = field.getContainingType();
    return !entry.getOptions().getMapEntry()
        ? null
        : entry.getContainingType().getFields().stream()
            .filter(map -> map.isMapField() && map.getMessageType().equals(entry))
            .findFirst()
            .orElse(null);
  }
}
