package dev.understudy.fakes.internal.rules;

import build.buf.validate.Violation;
import build.buf.validate.Violations;
import com.google.common.base.Ascii;
import com.google.rpc.BadRequest;
import dev.understudy.call.Answerer;
import dev.understudy.call.Call;
import dev.understudy.call.Statuses;
import io.grpc.Status;
import java.nio.charset.StandardCharsets;
import java.util.List;

/** Ends a call whose request breaks rules. */
public final class Rejection {
  // Clients refuse trailers past 8 KiB, and would then report that instead of the violations.
  private static final int MAX_DETAIL_BYTES = 3500;
  private static final int MAX_DESCRIPTION_BYTES = 600;
  private static final int MAX_BREACH_CHARS = 300;

  private Rejection() {}

  /** The breaches on one line, as far as they fit. */
  public static String describe(List<Breach> breaches) {
    StringBuilder text = new StringBuilder();
    int shown = 0;
    for (Breach breach : breaches) {
      String next = (shown == 0 ? "" : "; ") + brief(breach.toString());
      if (shown > 0
          && (text + next).getBytes(StandardCharsets.UTF_8).length > MAX_DESCRIPTION_BYTES) {
        return text + "; and " + (breaches.size() - shown) + " more";
      }
      text.append(next);
      shown++;
    }
    return text.toString();
  }

  /**
   * Closes the call with {@code INVALID_ARGUMENT}, and the breaches as details in both usual forms.
   *
   * @param subject what was wrong, such as {@code invalid Order}
   */
  public static void close(Call call, String subject, List<Breach> breaches) {
    Violations.Builder violations = Violations.newBuilder();
    BadRequest.Builder badRequest = BadRequest.newBuilder();
    int bytes = 0;
    for (Breach breach : breaches) {
      BadRequest.FieldViolation field =
          BadRequest.FieldViolation.newBuilder()
              .setField(breach.path())
              .setDescription(breach.message())
              .build();
      int size = breach.violation().getSerializedSize() + field.getSerializedSize() + 6;
      if (bytes + size <= MAX_DETAIL_BYTES) {
        bytes += size;
        violations.addViolations((Violation) breach.violation());
        badRequest.addFieldViolations(field);
      }
    }
    Status status = Status.INVALID_ARGUMENT.withDescription(subject + ": " + describe(breaches));
    Statuses.addDetails(call.trailers(), status, List.of(violations.build(), badRequest.build()));
    call.answeredBy(new Answerer("validation", breaches.get(0).rule()));
    call.close(status);
  }

  private static String brief(String text) {
    return Ascii.truncate(text, MAX_BREACH_CHARS, "...");
  }
}
