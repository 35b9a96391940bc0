package dev.understudy.fakes.internal.rules;

import build.buf.validate.MessageRules;
import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.OneofDescriptor;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import com.google.protobuf.UnknownFieldSet;
import dev.understudy.fakes.internal.convention.RawOptions;
import java.util.List;
import java.util.Map;

/**
 * protoc-gen-validate's rules as those of {@code buf.validate}, its successor. That kept the
 * numbers of all the rules but a few, so this works on the wire form and moves only those.
 */
final class OlderRules {
  /** The number of {@code validate.rules}, {@code .required} and {@code .disabled} alike. */
  private static final int OPTION = 1071;

  private static final int IGNORED = 1072;

  private static final int MESSAGE = 17;
  private static final int REPEATED = 18;
  private static final int MAP = 19;
  private static final int REQUIRED = 25;
  private static final int IGNORE = 27;
  private static final int IF_ZERO = 1;
  private static final int ALWAYS = 3;

  private OlderRules() {}

  static boolean areOn(Descriptor type) {
    return type.getFields().stream().anyMatch(field -> RawOptions.has(field.getOptions(), OPTION))
        || type.getOneofs().stream().anyMatch(oneof -> flag(oneof.getOptions(), OPTION));
  }

  /** A {@code FieldRules}; empty if the field has none. */
  static ByteString of(FieldDescriptor field) {
    if (isSwitchedOff(field.getContainingType())) {
      return RawOptions.has(field.getOptions(), Rules.OPTION)
          ? ByteString.EMPTY
          : varint(IGNORE, ALWAYS);
    }
    return RawOptions.has(field.getOptions(), OPTION) ? translate(field) : ByteString.EMPTY;
  }

  private static ByteString translate(FieldDescriptor field) {
    UnknownFieldSet old = written(field);
    if (!field.isRepeated()) {
      return translate(old, true);
    }
    // "skip" on a list is about its items.
    ByteString each =
        translate(
            UnknownFieldSet.newBuilder().addField(MESSAGE, old.getField(MESSAGE)).build(), false);
    ByteString rules = translate(old.toBuilder().clearField(MESSAGE).build(), false);
    return each.isEmpty()
        ? rules
        : rules.concat(
            field.isMapField()
                ? delimited(MAP, delimited(5, each))
                : delimited(REPEATED, delimited(4, each)));
  }

  /** A {@code OneofRules}. */
  static ByteString of(OneofDescriptor oneof) {
    return flag(oneof.getOptions(), OPTION) && !isSwitchedOff(oneof.getContainingType())
        ? varint(1, 1)
        : ByteString.EMPTY;
  }

  /** A {@code MessageRules}, for fields that must be set and yet are not looked into. */
  static ByteString of(Descriptor type) {
    List<FieldDescriptor> fields =
        isSwitchedOff(type)
            ? List.of()
            : type.getFields().stream()
                .filter(field -> RawOptions.has(field.getOptions(), OPTION) && field.hasPresence())
                .filter(
                    field -> {
                      UnknownFieldSet message = nested(written(field), MESSAGE);
                      return flag(message, 1) && flag(message, 2);
                    })
                .toList();
    if (fields.isEmpty()) {
      return ByteString.EMPTY;
    }
    MessageRules.Builder rules = MessageRules.newBuilder();
    fields.forEach(field -> rules.addOneofBuilder().addFields(field.getName()).setRequired(true));
    return rules.build().toByteString();
  }

  /**
   * The successor checks an empty value that is known to be set, and {@code ignore_empty} does not.
   */
  static boolean ignoresEmpty(FieldDescriptor field) {
    UnknownFieldSet rules = written(field);
    return rules.asMap().keySet().stream()
        .anyMatch(type -> flag(nested(rules, type), ignoreEmptyOf(type)));
  }

  /** {@code mayBeAbsent} is false for a list and its items, of which "required" says nothing. */
  private static ByteString translate(UnknownFieldSet old, boolean mayBeAbsent) {
    ByteString rules = ByteString.EMPTY;
    for (int type : old.asMap().keySet()) {
      UnknownFieldSet typed = nested(old, type);
      boolean required = type == MESSAGE ? flag(typed, 2) : type > MAP && flag(typed, 1);
      rules = rules.concat(required && mayBeAbsent ? varint(REQUIRED, 1) : ByteString.EMPTY);
      if (type == MESSAGE) {
        rules = rules.concat(flag(typed, 1) ? varint(IGNORE, ALWAYS) : ByteString.EMPTY);
        continue;
      }
      rules =
          rules.concat(
              flag(typed, ignoreEmptyOf(type)) ? varint(IGNORE, IF_ZERO) : ByteString.EMPTY);
      ByteString kept = ByteString.EMPTY;
      for (Map.Entry<Integer, UnknownFieldSet.Field> rule : typed.asMap().entrySet()) {
        int number = rule.getKey();
        // On the wire a map has no absent values, so no_sparse always holds.
        boolean moved =
            number == ignoreEmptyOf(type)
                || (type > MAP && number == 1)
                || (type == MAP && number == 3);
        if (!moved && (type == REPEATED || type == MAP) && number >= 4) {
          kept = kept.concat(delimited(number, translate(nested(typed, number), false)));
        } else if (!moved) {
          kept = kept.concat(rule.getValue().toByteString(number));
        }
      }
      rules = rules.concat(delimited(type, kept));
    }
    return rules;
  }

  /** The number of {@code ignore_empty} among the rules of a type, or 0. */
  private static int ignoreEmptyOf(int type) {
    return switch (type) {
      case 14 -> 26; // string
      case 15 -> 14; // bytes
      case REPEATED -> 5;
      case MAP -> 6;
      default -> type <= 12 ? 8 : 0; // The twelve kinds of number come first.
    };
  }

  private static boolean isSwitchedOff(Descriptor type) {
    return flag(type.getOptions(), OPTION) || flag(type.getOptions(), IGNORED);
  }

  private static UnknownFieldSet written(FieldDescriptor field) {
    return parse(RawOptions.find(field.getOptions(), OPTION));
  }

  private static UnknownFieldSet nested(UnknownFieldSet rules, int number) {
    return parse(rules.getField(number));
  }

  private static UnknownFieldSet parse(UnknownFieldSet.Field occurrences) {
    try {
      return UnknownFieldSet.parseFrom(ByteString.copyFrom(occurrences.getLengthDelimitedList()));
    } catch (InvalidProtocolBufferException anotherOption) {
      return UnknownFieldSet.getDefaultInstance();
    }
  }

  private static boolean flag(Message options, int number) {
    return options.getSerializedSize() > 0
        && RawOptions.find(options, number).getVarintList().contains(1L);
  }

  private static boolean flag(UnknownFieldSet rules, int number) {
    return rules.getField(number).getVarintList().contains(1L);
  }

  private static ByteString varint(int number, long value) {
    return UnknownFieldSet.Field.newBuilder().addVarint(value).build().toByteString(number);
  }

  static ByteString delimited(int number, ByteString value) {
    return UnknownFieldSet.Field.newBuilder()
        .addLengthDelimited(value)
        .build()
        .toByteString(number);
  }
}
