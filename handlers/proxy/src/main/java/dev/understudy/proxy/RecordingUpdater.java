package dev.understudy.proxy;

import static java.util.Objects.requireNonNull;

import dev.understudy.contract.Contracts;
import dev.understudy.contract.ObservedCall;
import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.Position;
import dev.understudy.input.SourceText;
import dev.understudy.schema.Schema;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Rewrites an unedited recording with what its service answers now. */
final class RecordingUpdater implements Contracts.Updater {
  /** These say more about the run than about the service. */
  private static final Set<Status.Code> TEMPORARY =
      Set.of(
          Status.Code.UNAVAILABLE,
          Status.Code.DEADLINE_EXCEEDED,
          Status.Code.CANCELLED,
          Status.Code.UNAUTHENTICATED,
          Status.Code.PERMISSION_DENIED,
          Status.Code.UNIMPLEMENTED,
          Status.Code.RESOURCE_EXHAUSTED,
          Status.Code.INTERNAL,
          Status.Code.UNKNOWN,
          Status.Code.ABORTED,
          Status.Code.DATA_LOSS);

  private final RecordingRules rules;

  RecordingUpdater(RecordingRules rules) {
    this.rules = rules;
  }

  @Override
  public @Nullable String update(Position stub, ObservedCall seen) throws IOException {
    Path file = Path.of(stub.file());
    String text = RecordingFolder.readIfOurs(file);
    if (text == null) {
      return "a person wrote or edited this file";
    }
    if (TEMPORARY.contains(requireNonNull(seen.status()).getCode())) {
      return seen.status().getCode() + " may be no lasting answer; record the call again if it is";
    }
    String method = Schema.nameOf(seen.method());
    List<Node> stubs =
        Nodes.items(Nodes.get(Documents.parseOne(new SourceText(stub.file(), text)), method));
    // What was masked stays so, whether or not this run was told to.
    List<String> wasMasked =
        stubs.stream()
            .flatMap(
                old ->
                    BidiStubReader.texts(Nodes.get(Nodes.get(old, "contract"), "ignore")).stream())
            .toList();
    List<String> masked = Stream.concat(rules.redacted().stream(), wasMasked.stream()).toList();
    boolean hadDelays =
        stubs.stream()
            .flatMap(
                old ->
                    Stream.concat(Stream.of(old), Nodes.items(Nodes.get(old, "stream")).stream()))
            .anyMatch(keys -> Nodes.get(keys, "delay") != null);
    CallContents call = contents(seen);
    try {
      PrintedCall now = CallPrinter.print(call, new RecordingRules(List.of(), masked, hadDelays));
      if (now.requests().stream().anyMatch(PrintedCall.Message::isMasked)) {
        return "its request holds a field that is to be masked; record the call again";
      }
      // The file would forget the mask, and the secret may now stand elsewhere.
      if (!call.isBidi() && !PrintedCall.freeIn(now.replies()).containsAll(wasMasked)) {
        return "a field that was masked is no longer in the answer; record the call again";
      }
      String updated;
      if (call.isBidi()) {
        List<PrintedCall> calls = BidiStubReader.read(method, text);

        if (calls.stream().noneMatch(old -> isSame(old, now))) {
          return "this is only a part of a recorded conversation";
        }
        if (calls.stream().anyMatch(old -> isSame(old, now) && !hasSameTurns(old, now))) {
          return "its turns may have changed; record the call again";
        }
        updated =
            BidiStubWriter.write(
                method,
                calls.stream().map(old -> isSame(old, now) ? renewed(old, now) : old).toList());
        CallPrinter.checkLoads(call, updated);
      } else {
        Map<String, Object> conditions = new LinkedHashMap<>();
        Stream.of("when", "whenSequence")
            .forEach(
                key ->
                    Optional.ofNullable(Nodes.get(stubs.get(0), key))
                        .ifPresent(pattern -> conditions.put(key, pattern)));
        updated =
            PerRequestFiles.document(call, conditions, PerRequestFiles.responseOf(now), List.of());
      }
      RecordingFolder.write(new RecordingFolder.Slot(file, text), updated);
      return null;
    } catch (IllegalArgumentException | StatusRuntimeException e) {
      return String.valueOf(e.getMessage());
    }
  }

  private static boolean isSame(PrintedCall old, PrintedCall now) {
    List<String> free = PrintedCall.freeIn(old.requests());
    return old.requestIdentities()
        .equals(
            now.requests().stream()
                .map(
                    request ->
                        new PrintedCall.Message(request.node(), free, false, null).identity())
                .toList());
  }

  /**
   * The check does not wait between its requests, so it cannot see which one brings which reply.
   */
  private static boolean hasSameTurns(PrintedCall old, PrintedCall now) {
    return old.replies().size() == now.replies().size()
        && code(old).equals(code(now))
        && PrintedCall.freeIn(now.replies()).containsAll(PrintedCall.freeIn(old.replies()));
  }

  private static String code(PrintedCall call) {
    return Nodes.get(call.ending().get("error"), "code") instanceof Node.Scalar code
        ? code.text()
        : "OK";
  }

  private static PrintedCall renewed(PrintedCall old, PrintedCall now) {
    return new PrintedCall(
        old.requests(),
        old.repliesBefore(),
        old.repliesBeforeClose(),
        now.replies(),
        now.headers(),
        now.trailers(),
        now.ending().isEmpty() ? old.ending() : now.ending(),
        now.pause());
  }

  private static CallContents contents(ObservedCall seen) {
    CallContents call = new CallContents(seen.schema(), seen.method(), seen.sent());
    call.requests = seen.requests();
    call.replies.addAll(seen.replies());
    call.headers = seen.headers();
    call.trailers = seen.trailers();
    call.status = seen.status();
    call.halfClosed = true;
    for (int i = 0; i < seen.arrivals().size(); i++) {
      call.waits.add(
          seen.arrivals().get(i).minus(i == 0 ? Duration.ZERO : seen.arrivals().get(i - 1)));
    }
    return call;
  }
}
