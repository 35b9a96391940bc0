package dev.understudy.stubs.verify;

import static java.util.Objects.requireNonNull;

import dev.understudy.call.Miss;
import dev.understudy.input.Words;
import dev.understudy.journal.RecordedCall;
import dev.understudy.journal.RecordedMessage;
import dev.understudy.message.MessagePrinter;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.util.Collection;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Calls and counts in the words of a failed verification. */
final class CallText {
  private static final int MAX_LENGTH = 300;
  private static final int MAX_REQUESTS = 3;
  private static final int MAX_LISTED = 10;

  private CallText() {}

  /** One line, as in <code>#3 shop.Orders/Get {"id":"7"} -> OK</code>. */
  static String of(RecordedCall call) {
    MessagePrinter printer = new MessagePrinter(call.schema()).withProtoNames();
    StringBuilder text = new StringBuilder("#" + call.id() + " " + call.method());
    if (call.isCarriedOver()) {
      text.append(" (open since before the reset)");
    }
    List<RecordedMessage> shown = call.requests().stream().limit(MAX_REQUESTS).toList();
    for (RecordedMessage request : shown) {
      try {
        text.append(' ').append(shorten(printer.toJson(request.payload().message())));
      } catch (StatusRuntimeException e) {
        text.append(" (undecodable)");
      }
    }
    if (call.requestCount() > shown.size()) {
      text.append(" ... (").append(Words.count(call.requestCount(), "request")).append(')');
    }
    Status status = call.status();
    return text + " -> " + (status == null ? "open" : status.getCode());
  }

  /** The call, and below it what differed. */
  static String of(Fit fit) {
    return of(fit.call()) + indented(fit.differences().get());
  }

  /** Why nothing answered it. */
  static String ofUnmatched(RecordedCall call) {
    Miss miss = call.miss();
    return of(call)
        + (miss == null
            ? "\n    " + requireNonNull(call.status()).getDescription()
            : "\n    nearest stub: " + miss.nearest() + indented(miss.differences()));
  }

  /** A heading and the first of its items, each on a new line; nothing if there are no items. */
  static <T> String section(String heading, List<T> items, Function<T, String> describe) {
    if (items.isEmpty()) {
      return "";
    }
    return "\n"
        + heading
        + items.stream()
            .limit(MAX_LISTED)
            .map(item -> "\n  " + describe.apply(item))
            .collect(Collectors.joining())
        + (items.size() > MAX_LISTED ? "\n  and " + (items.size() - MAX_LISTED) + " more" : "");
  }

  /** As in {@code 2 calls (#3, #5)}. */
  static String numbers(Collection<Long> ids) {
    return Words.count(ids.size(), "call")
        + ids.stream()
            .limit(MAX_LISTED)
            .map(id -> "#" + id)
            .collect(Collectors.joining(", ", " (", ids.size() > MAX_LISTED ? ", ...)" : ")"));
  }

  static String range(long least, long most) {
    if (least == most) {
      return most == 0 ? "no call" : "exactly " + Words.count(most, "call");
    }
    if (most == Long.MAX_VALUE) {
      return "at least " + Words.count(least, "call");
    }
    return (least == 0 ? "at most " : least + " to ") + Words.count(most, "call");
  }

  static String shorten(String text) {
    return Words.shorten(text, MAX_LENGTH);
  }

  private static String indented(List<Miss.Difference> differences) {
    return differences.stream()
        .map(difference -> "\n    " + difference)
        .collect(Collectors.joining());
  }
}
