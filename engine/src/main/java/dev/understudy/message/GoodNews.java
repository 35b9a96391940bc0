package dev.understudy.message;

import com.google.protobuf.Descriptors.EnumDescriptor;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The values by which a sample reply says that all went well, as far as names tell. */
final class GoodNews {
  /** Wider than what fake data leaves out, as a starter stub is there to be added to. */
  private static final Pattern TROUBLE =
      Pattern.compile(
          "(.*_)?(errs?|errors?|errno|fail(ed|ures?)?|cancell?(ed)?|denied|retr(iable|yable))(_.*)?|reason|fragment|next_(marker|offset)");

  private static final Pattern WELL =
      Pattern.compile("(.*_)?(ok|success(ful)?|succeeded|completed?|loaded|no_error)");
  private static final Pattern ILL =
      Pattern.compile(
          "(.*_)?(not|unsuccessful|errors?|fail(ed|ure)?|cancell?ed|denied|rejected|invalid|unknown|unspecified)(_.*)?");

  private GoodNews() {}

  /**
   * Whether a client that saw it set would ask for another page, or take the call to have failed.
   */
  static boolean wouldSpoil(FieldDescriptor field) {
    String name = words(field.getName());
    return switch (field.getJavaType()) {
      case BOOLEAN ->
          TROUBLE.matcher(name).matches() || FieldHabits.HAS_MORE.matcher(name).matches();
      case ENUM -> TROUBLE.matcher(name).matches() && success(field.getEnumType()).isEmpty();
      default ->
          Stream.of(TROUBLE, FieldHabits.BAD_NEWS, FieldHabits.NEXT_TOKEN)
              .anyMatch(names -> names.matcher(name).matches());
    };
  }

  static String text(FieldDescriptor field, String usual) {
    return words(field.getName()).matches("status(_code)?") ? "OK" : usual;
  }

  static int number(FieldDescriptor field, int usual) {
    String name = words(field.getName());
    return name.matches("status_code|http_status(_code)?")
        ? 200
        : name.matches("status|((result|exit|return|ret)_)?code") ? 0 : usual;
  }

  /** Zero usually means "unspecified", and would not show in a reply. */
  static String constant(EnumDescriptor type) {
    return success(type)
        .or(
            () ->
                type.getValues().stream()
                    .filter(
                        value ->
                            value.getNumber() != 0
                                && !ILL.matcher(words(value.getName())).matches())
                    .findFirst())
        .orElse(type.getValues().get(0))
        .getName();
  }

  private static Optional<EnumValueDescriptor> success(EnumDescriptor type) {
    return type.getValues().stream()
        .filter(
            value -> {
              String name = words(value.getName());
              return WELL.matcher(name).matches() && !name.matches("(.*_)?(not|partial(ly)?)_.*");
            })
        .findFirst();
  }

  /** A name of any style in snake_case. */
  private static String words(String name) {
    return name.replaceAll("(?<=[a-z0-9])(?=[A-Z])", "_").toLowerCase(Locale.ROOT);
  }
}
