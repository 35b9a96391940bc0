package dev.understudy.message;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumDescriptor;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import dev.understudy.Internal;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The values by which a sample reply says that all went well, as far as names tell. */
@Internal
public final class GoodNews {
  /** Wider than what fake data leaves out, as a starter stub is there to be added to. */
  private static final Pattern TROUBLE =
      Pattern.compile(
          "(.*_)?(errs?|errors?|errno|fail(ed|ures?)?|cancell?(ed)?|denied|retr(iable|yable))(_.*)?|reason|fragment|next_(marker|offset)");

  private static final Pattern WELL =
      Pattern.compile("(.*_)?(ok|success(ful)?|succeeded|completed?|finished|loaded|no_error)");

  private static final Pattern FINE =
      Pattern.compile("(.*_)?(healthy|serving|approved|accepted|done)");
  private static final Pattern ILL =
      Pattern.compile(
          "(.*_)?(not|unsuccessful|errors?|fail(ed|ure)?|cancell?ed|denied|declined|rejected|invalid|abnormal|unhealthy|unknown|unspecified|none)(_.*)?");

  private static final Pattern FAILURE =
      Pattern.compile(
          "(.*_)?(errs?|errors?|errno|err(msg|code)|fail(ed|ures?)?|rejected|refused|denied|dropped|invalid|unprocessed|unsuccessful)(_.*)?|partial_success|cancell?ed|cancel(lation)?_reason|compact_revision|cancel(lation)?_requested|requested_cancellation");

  /**
   * A field that has such a word says what to do about failures, rather than that there were some.
   */
  private static final Pattern POLICY =
      Pattern.compile(
          "(.*_)?(max|min|on|ignore|allow(ed)?|threshold|policy|config|limit|mode|action|handler|topic|url|rate|ratio|budget|fast|open|over)(_.*)?");

  private static final Pattern CODE =
      Pattern.compile(
          "((error|err|status|result|ret|return|exit|response|resp)_?)?code|errno|err_no|ret|status|http_(status_code|status|code)");
  private static final Pattern OUTCOME =
      Pattern.compile(
          "((rpc|api|base|common|response|reply|result|call|request|op|operation)_)?status(_info)?|(base|common)_(resp|response|reply|result)|(response|reply|result)_(header|head|meta|code)|ret_info");
  private static final Pattern REPLY =
      Pattern.compile("(.*_)?(response|reply|result|resp|res|rsp)(_entry|_item)?");

  private GoodNews() {}

  /** Whether the field counts, lists or describes failures, and so is unset when there are none. */
  public static boolean tellsOfTrouble(FieldDescriptor field) {
    String name = words(field.getName());
    if (FAILURE.matcher(name).matches() && !POLICY.matcher(name).matches() && !isAskedFor(field)) {
      return field.getJavaType() != FieldDescriptor.JavaType.ENUM
          || field.isRepeated()
          || success(field.getEnumType()).isEmpty();
    }
    // An API's own Status has a code, and the rest of it is about failure.
    return (name.equals("fragment") && field.getJavaType() == FieldDescriptor.JavaType.BOOLEAN)
        || (isOutcome(field.getContainingType())
            && name.matches(
                "reason|message|msg|details?|description|cause|retr(iable|yable)|extra_info|stack(_trace)?"));
  }

  /** As in a ListFailedJobsResponse, whose failed jobs are the answer. */
  private static boolean isAskedFor(FieldDescriptor field) {
    String owner = words(field.getContainingType().getName());
    return FAILURE.matcher(owner).matches()
        && !isOutcome(field.getContainingType())
        && !words(field.getName()).matches("err(or)?");
  }

  /** What the field holds when a call has succeeded, if it is the call's code; else null. */
  public static @Nullable Object codeOfSuccess(FieldDescriptor field) {
    String name = words(field.getName());
    Descriptor owner = field.getContainingType();
    if (field.isRepeated()
        || !(isOutcome(owner) || REPLY.matcher(words(owner.getName())).matches())) {
      return null;
    }
    if (field.getJavaType() == FieldDescriptor.JavaType.ENUM) {
      if (!CODE.matcher(name).matches() && !name.matches("result|outcome|state(_code)?")) {
        return null;
      }
      EnumDescriptor type = field.getEnumType();
      boolean canFail =
          type.getValues().stream()
              .anyMatch(
                  value -> value.getNumber() != 0 && ILL.matcher(words(value.getName())).matches());
      return success(type).orElse(canFail ? type.findValueByName(constant(type)) : null);
    }
    return !CODE.matcher(name).matches()
        ? null
        : switch (field.getJavaType()) {
          case INT -> number(field, 0);
          case LONG -> (long) number(field, 0);
          // Elsewhere, a text named "code" is as likely a coupon's.
          case STRING -> name.equals("code") && !isOutcome(owner) ? null : "OK";
          default -> null;
        };
  }

  private static boolean isOutcome(Descriptor type) {
    return OUTCOME.matcher(words(type.getName())).matches()
        && type.getFields().stream()
            .anyMatch(field -> CODE.matcher(words(field.getName())).matches());
  }

  /**
   * Whether a client that saw it set would ask for another page, or take the call to have failed.
   */
  static boolean wouldSpoil(FieldDescriptor field) {
    String name = words(field.getName());
    return tellsOfTrouble(field)
        || switch (field.getJavaType()) {
          case BOOLEAN ->
              TROUBLE.matcher(name).matches() || FieldHabits.HAS_MORE.matcher(name).matches();
          case ENUM -> TROUBLE.matcher(name).matches() && success(field.getEnumType()).isEmpty();
          default ->
              Stream.of(TROUBLE, FieldHabits.BAD_NEWS, FieldHabits.NEXT_TOKEN)
                  .anyMatch(names -> names.matcher(name).matches());
        };
  }

  static String text(FieldDescriptor field, String usual) {
    return words(field.getName()).matches("status(_code)?") || codeOfSuccess(field) != null
        ? "OK"
        : usual;
  }

  static int number(FieldDescriptor field, int usual) {
    String name = words(field.getName());
    // In a Status of its own, an API's status_code is seldom HTTP's.
    return name.matches("http_(status_code|status|code)")
            || (name.equals("status_code") && !isOutcome(field.getContainingType()))
        ? 200
        : CODE.matcher(name).matches() ? 0 : usual;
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
    // "None" is good news only of errors.
    Pattern none = Pattern.compile("(.*_)?none");
    return Stream.of(WELL, FINE, none)
        .filter(names -> !names.equals(none) || TROUBLE.matcher(words(type.getName())).matches())
        .flatMap(
            names ->
                type.getValues().stream()
                    .filter(
                        value -> {
                          String name = words(value.getName());
                          return names.matcher(name).matches()
                              && !name.matches("(.*_)?(not|partial(ly)?)_.*");
                        }))
        .findFirst();
  }

  /** A name of any style in snake_case. */
  private static String words(String name) {
    return name.replaceAll("(?<=[a-z0-9])(?=[A-Z])", "_").toLowerCase(Locale.ROOT);
  }
}
