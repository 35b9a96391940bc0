package dev.understudy.fakes.internal.query;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.understudy.fakes.internal.convention.Kinds;
import dev.understudy.input.Suggestions;
import io.grpc.StatusRuntimeException;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeParseException;
import java.util.Base64;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Makes the values of fields, and the words of a filter, into text or numbers that can be compared.
 */
final class QueryValues {
  static final String VALUE = "google.protobuf.Value";
  private static final String TIMESTAMP = "google.protobuf.Timestamp";
  private static final String DURATION = "google.protobuf.Duration";
  private static final Pattern NUMBER =
      Pattern.compile("[-+]?(\\d{1,100}(\\.\\d{0,100})?|\\.\\d{1,100})([eE][-+]?\\d{1,3})?");
  private static final BigDecimal INFINITY = new BigDecimal("1e2000");

  private QueryValues() {}

  static boolean isValue(Descriptor type) {
    return Set.of(VALUE, TIMESTAMP, DURATION).contains(type.getFullName());
  }

  /** A String or a BigDecimal; null for what is like nothing, as NaN is. */
  static @Nullable Object of(FieldDescriptor field, Object value) {
    return switch (field.getJavaType()) {
      case STRING -> value;
      case BOOLEAN -> value.toString();
      case BYTE_STRING -> Base64.getEncoder().encodeToString(((ByteString) value).toByteArray());
      case ENUM -> BigDecimal.valueOf(((EnumValueDescriptor) value).getNumber());
      case INT, LONG -> new BigDecimal(Kinds.wholeNumber(field, (Number) value));
      case FLOAT, DOUBLE -> ofFraction((Number) value);
      case MESSAGE -> ofMessage((Message) value);
    };
  }

  /**
   * The same for a word that is compared with a field. Throws if it is not of that field's type.
   */
  static Object of(QueryPath path, QueryText.Word word, QueryText source) {
    FieldDescriptor field = path.end();
    String text = word.text();
    Function<String, StatusRuntimeException> mismatch =
        what ->
            source.error(
                word.column(), path.name + " is " + what + ", and \"" + text + "\" is not");
    switch (field.getJavaType()) {
      case STRING, BYTE_STRING -> {
        return text;
      }
      case BOOLEAN -> {
        return Stream.of("true", "false")
            .filter(text::equalsIgnoreCase)
            .findFirst()
            .orElseThrow(() -> mismatch.apply("true or false"));
      }
      case ENUM -> {
        EnumValueDescriptor constant = field.getEnumType().findValueByName(text);
        if (constant == null) {
          throw source.error(
              word.column(),
              path.name
                  + " cannot be \""
                  + text
                  + "\""
                  + Suggestions.didYouMeanOrList(
                      text,
                      field.getEnumType().getValues().stream()
                          .map(EnumValueDescriptor::getName)
                          .toList()));
        }
        return BigDecimal.valueOf(constant.getNumber());
      }
      default -> {}
    }
    String type =
        field.getJavaType() == FieldDescriptor.JavaType.MESSAGE
            ? field.getMessageType().getFullName()
            : "";
    boolean numeric = NUMBER.matcher(text).matches();
    if (type.equals(VALUE)) {
      return numeric && !word.quoted() ? new BigDecimal(text) : text;
    }
    if (type.equals(TIMESTAMP)) {
      try {
        Instant moment =
            text.length() == 10
                ? LocalDate.parse(text).atStartOfDay(ZoneOffset.UTC).toInstant()
                : OffsetDateTime.parse(text).toInstant();
        return Kinds.seconds(moment.getEpochSecond(), moment.getNano());
      } catch (DateTimeParseException e) {
        throw mismatch.apply("a time such as \"2030-01-31T12:00:00Z\"");
      }
    }
    String digits =
        type.equals(DURATION) && text.endsWith("s")
            ? text.substring(0, text.length() - 1)
            : type.equals(DURATION) ? "" : text;
    if (!NUMBER.matcher(digits).matches()) {
      throw mismatch.apply(type.equals(DURATION) ? "a duration such as 1.5s" : "a number");
    }
    return new BigDecimal(digits);
  }

  /** Null comes first, and numbers before text. */
  static int compare(@Nullable Object one, @Nullable Object other) {
    if (one instanceof BigDecimal number && other instanceof BigDecimal another) {
      return number.compareTo(another);
    }
    if (one instanceof String text && other instanceof String another) {
      return text.compareTo(another);
    }
    return Integer.compare(rank(one), rank(other));
  }

  private static int rank(@Nullable Object value) {
    return value == null ? 0 : value instanceof BigDecimal ? 1 : 2;
  }

  /** By its shortest digits, so that a float of 0.1 equals the 0.1 of a filter. */
  private static @Nullable BigDecimal ofFraction(Number value) {
    double number = value.doubleValue();
    if (Double.isInfinite(number)) {
      return number > 0 ? INFINITY : INFINITY.negate();
    }
    return Double.isNaN(number) ? null : new BigDecimal(value.toString());
  }

  private static @Nullable Object ofMessage(Message message) {
    if (message.getDescriptorForType().getFullName().equals(VALUE)) {
      return message.getAllFields().entrySet().stream()
          .filter(kind -> !Kinds.isMessage(kind.getKey()))
          .findFirst()
          .map(
              kind ->
                  kind.getKey().getName().equals("null_value")
                      ? "null"
                      : of(kind.getKey(), kind.getValue()))
          .orElse(null);
    }
    return Kinds.seconds(message);
  }
}
