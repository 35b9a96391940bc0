package dev.understudy.testing;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.FileDescriptor;
import com.google.protobuf.DynamicMessage;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;

/** Seeded messages. Wild ones also hold what protobuf's JSON has no form for. */
public final class RandomMessages {
  private static final List<String> TEXTS =
      List.of(
          "", "a", "no", "007", "1.10", "null", "true", "é😀", "a\nb", "\0\"\\", " x: y", "a_b",
          "${a}", "$${", "$regex");
  private static final List<Long> INTEGERS =
      List.of(0L, 1L, -1L, (1L << 53) + 1, 1L << 31, Long.MIN_VALUE, Long.MAX_VALUE);
  private static final List<Double> FRACTIONS =
      List.of(0.0, 0.1, 5.0, 1e21, Double.NaN, Double.NEGATIVE_INFINITY, Double.MIN_VALUE);
  private static final List<String> PACKED =
      List.of(
          "values.Book",
          "google.protobuf.Any",
          "google.protobuf.Duration",
          "google.protobuf.Struct",
          "google.protobuf.Value",
          "google.protobuf.Int64Value");

  private final Random random;
  private final boolean wild;
  private final Map<String, Descriptor> types = new HashMap<>();
  private final List<FieldDescriptor> extensions = new ArrayList<>();

  /** The files must have a {@code values.Book} and the well-known types, for an Any to hold. */
  public RandomMessages(long seed, boolean wild, List<FileDescriptor> files) {
    for (FileDescriptor file : files) {
      extensions.addAll(file.getExtensions());
      for (Descriptor type : file.getMessageTypes()) {
        types.put(type.getFullName(), type);
        extensions.addAll(type.getExtensions());
      }
    }
    this.random = new Random(seed);
    this.wild = wild;
  }

  /** The next message of a type. */
  public DynamicMessage next(Descriptor type) {
    return message(type, 3);
  }

  private DynamicMessage message(Descriptor type, int depth) {
    if (!wild || random.nextBoolean()) {
      List<?> valid = validFields(type, depth);
      if (!valid.isEmpty()) {
        DynamicMessage.Builder builder = DynamicMessage.newBuilder(type);
        for (int i = 0; i < valid.size(); i++) {
          builder.setField(type.getFields().get(i), valid.get(i));
        }
        return builder.build();
      }
    }
    DynamicMessage.Builder builder = DynamicMessage.newBuilder(type);
    List<FieldDescriptor> fields = new ArrayList<>(type.getFields());
    if (wild) {
      extensions.stream()
          .filter(field -> field.getContainingType().equals(type))
          .forEach(fields::add);
    }
    for (FieldDescriptor field : fields) {
      boolean room = depth > 0 || field.getJavaType() != FieldDescriptor.JavaType.MESSAGE;
      if (field.isRequired() || (room && random.nextInt(fields.size() > 10 ? 5 : 2) == 0)) {
        fill(builder, field, depth - 1);
      }
    }
    if (!wild && type.getName().equals("Value") && !isValidValue(builder)) {
      builder.setField(type.findFieldByName("bool_value"), false);
    }
    return builder.build();
  }

  private static boolean isValidValue(DynamicMessage.Builder value) {
    return value.getAllFields().values().stream()
        .anyMatch(held -> !(held instanceof Double number) || Double.isFinite(number));
  }

  /** The values of the first fields, for types in which most values are not valid. */
  private List<?> validFields(Descriptor type, int depth) {
    int nanos = pick(List.of(0, 5_000_000, 5_000, random.nextInt(1_000_000_000)));
    int sign = pick(List.of(1, -1));
    return switch (type.getName()) {
      case "Timestamp" -> List.of(random.nextLong(-62_135_596_800L, 253_402_300_800L), nanos);
      case "Duration" -> List.of(sign * pick(List.of(0L, 1L, 315_576_000_000L)), sign * nanos);
      case "FieldMask" -> List.of(List.of("a.in_stock", "b").subList(0, random.nextInt(3)));
      case "Any" -> {
        Descriptor content = requireNonNull(types.get(pick(PACKED)));
        yield List.of("x/" + content.getFullName(), message(content, depth - 1).toByteString());
      }
      default -> List.of();
    };
  }

  private void fill(DynamicMessage.Builder builder, FieldDescriptor field, int depth) {
    if (!field.isRepeated()) {
      builder.setField(field, value(field, depth));
      return;
    }
    Set<Object> keys = new HashSet<>();
    for (int i = random.nextInt(3); i > 0; i--) {
      if (!field.isMapField()) {
        builder.addRepeatedField(field, value(field, depth));
        continue;
      }
      DynamicMessage.Builder entry = DynamicMessage.newBuilder(field.getMessageType());
      field.getMessageType().getFields().forEach(part -> entry.setField(part, value(part, depth)));
      if (keys.add(entry.getField(field.getMessageType().findFieldByNumber(1)))) {
        builder.addRepeatedField(field, entry.build());
      }
    }
  }

  private Object value(FieldDescriptor field, int depth) {
    long bits = random.nextBoolean() ? pick(INTEGERS) : random.nextLong();
    boolean edge = random.nextBoolean();
    double fraction = wild && random.nextInt(8) == 0 ? -0.0 : pick(FRACTIONS);
    // One bit of the exponent is cleared, since text has only one of the many NaNs.
    long raw = random.nextLong();
    return switch (field.getJavaType()) {
      case INT -> Integer.valueOf((int) bits);
      case LONG -> Long.valueOf(bits);
      case FLOAT ->
          Float.valueOf(edge ? (float) fraction : Float.intBitsToFloat((int) raw & ~(1 << 23)));
      case DOUBLE -> Double.valueOf(edge ? fraction : Double.longBitsToDouble(raw & ~(1L << 52)));
      case BOOLEAN -> Boolean.valueOf(edge);
      case STRING -> wild && random.nextInt(8) == 0 ? "@wire" : pick(TEXTS);
      case BYTE_STRING -> {
        byte[] bytes = new byte[random.nextInt(5)];
        random.nextBytes(bytes);
        yield ByteString.copyFrom(bytes);
      }
      case ENUM -> {
        boolean unknown =
            edge
                && !field.legacyEnumFieldTreatedAsClosed()
                && (wild || !field.getEnumType().getName().equals("NullValue"));
        int number = unknown ? 77 : pick(field.getEnumType().getValues()).getNumber();
        yield field.getEnumType().findValueByNumberCreatingIfUnknown(number);
      }
      case MESSAGE -> message(field.getMessageType(), depth);
    };
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
