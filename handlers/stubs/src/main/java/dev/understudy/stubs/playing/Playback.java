package dev.understudy.stubs.playing;

import dev.understudy.call.Call;
import dev.understudy.call.Effect;
import dev.understudy.call.Fault;
import dev.understudy.call.MetadataValues;
import dev.understudy.call.Payload;
import dev.understudy.call.Statuses;
import dev.understudy.stubs.internal.match.Effort;
import dev.understudy.stubs.internal.template.Bindings;
import dev.understudy.stubs.internal.template.Template;
import dev.understudy.stubs.model.Moment;
import dev.understudy.stubs.model.Stub;
import dev.understudy.stubs.model.StubAnswer;
import dev.understudy.stubs.model.StubStatus;
import io.grpc.Metadata;
import io.grpc.Status;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Plays one stub's response into a call, waiting on timers and on the client, never blocking. */
final class Playback {
  /** A field of wire type 7, which does not exist, so that no decoder can skip it. */
  private static final byte[] UNDECODABLE = {-1, -1, -1, -1, 0x0f};

  /** A client that always keeps up must not keep a thread to itself. */
  private static final int REPLIES_PER_TURN = 8192;

  private final Conversation conversation;
  private final Call call;
  private final Selection selection;
  private final Stub stub;
  private final StubAnswer response;
  private final Bindings input;

  private List<StubAnswer.Step> steps = List.of();
  private int step = -1;
  private long remaining;
  private boolean waited;
  private boolean done;
  private @Nullable StubStatus waitingAs;

  Playback(
      Conversation conversation,
      Selection selection,
      Stub stub,
      StubAnswer response,
      Bindings input) {
    this.conversation = conversation;
    this.call = conversation.call;
    this.response = response;
    this.input = input;
    this.selection = selection;
    this.stub = stub;
  }

  void start() {
    if (response.headers().isEmpty() && response.trailers().isEmpty() && response.delay() == null) {
      begin();
    } else {
      Effort.run(call, effort -> prepare());
    }
  }

  /** False if it is done already. Otherwise it will tell the conversation when it is. */
  boolean waitsAs(StubStatus status) {
    waitingAs = status;
    return !done;
  }

  private void prepare() {
    List<Metadata> headers = render(response.headers());
    List<Metadata> trailers = render(response.trailers());
    Template<Duration> delay = response.delay();
    Duration wait = delay == null ? null : delay.render(input);
    if (!headers.isEmpty()) {
      set(call.headers(), response.headers(), headers);
    }
    if (!trailers.isEmpty()) {
      set(call.trailers(), response.trailers(), trailers);
    }
    if (wait == null) {
      begin();
    } else {
      call.schedule(wait, this::begin);
    }
  }

  private List<Metadata> render(List<StubAnswer.Header> headers) {
    List<Metadata> values = new ArrayList<>(headers.size());
    headers.forEach(header -> values.add(header.value().render(input)));
    return values;
  }

  private void begin() {
    selection.gzip |= response.gzip();
    conversation.compress(selection.gzip);
    if (response.goesAway()) {
      call.goAway();
    }
    if (stub.moment() == Moment.OPEN && !response.passes() && !response.headers().isEmpty()) {
      // A client may wait for them before it sends anything.
      call.sendHeaders();
      conversation.sentHeadersEarly = true;
    } else if (conversation.sentHeadersEarly
        && conversation.replies == 0
        && !response.headers().isEmpty()) {
      System.getLogger(Playback.class.getName())
          .log(
              System.Logger.Level.WARNING,
              stub.label()
                  + ": these headers are not sent, as an onOpen stub has sent the call's; move them there, or use trailers");
    }
    if (response.effects().isEmpty()) {
      makeSteps();
    } else {
      Effort.run(call, effort -> causeEffects());
    }
  }

  /** All are made before any is set off, so that a template that fails leaves nothing half done. */
  private void causeEffects() {
    List<Effect> effects = response.effects().stream().map(each -> each.render(input)).toList();
    CompletableFuture<?> unused =
        CompletableFuture.allOf(
                effects.stream().map(call::cause).toArray(CompletableFuture<?>[]::new))
            .whenComplete(
                (done, failure) -> {
                  if (failure == null) {
                    call.execute(this::makeSteps);
                  } else {
                    call.fail(failure);
                  }
                });
  }

  private void makeSteps() {
    List<StubAnswer.Step> known = response.steps().known(call.method());
    if (known != null) {
      steps = known;
      play();
      return;
    }
    call.offload(
        () -> {
          steps = response.steps().make(call.method(), input);
          call.execute(this::play);
        });
  }

  private void play() {
    Effort.run(call, this::play);
  }

  /** This may be broken off in any template, and then goes on from that template. */
  private void play(Effort effort) {
    for (int turn = 0; turn < REPLIES_PER_TURN && !effort.shouldPause(); turn++) {
      if (remaining == 0 && !advance()) {
        end();
        return;
      }
      StubAnswer.Step current = steps.get(step);
      Template<Duration> delay = current.delay();
      if (delay != null && !waited) {
        call.schedule(delay.render(input), this::play);
        waited = true;
        return;
      }
      Template<Payload> reply = current.reply();
      if (reply != null) {
        if (call.method().isServerStreaming() && !call.isReady()) {
          call.whenReady(this::play);
          return;
        }
        conversation.compress(selection.gzip);
        call.send(reply.render(input));
        conversation.replies++;
      }
      waited = false;
      if (remaining != StubAnswer.Step.FOREVER) {
        remaining--;
      }
    }
    call.schedule(Duration.ZERO, this::play);
  }

  /** Moves to the next step that has anything to do; false after the last. */
  private boolean advance() {
    while (step + 1 < steps.size()) {
      remaining = steps.get(step + 1).repeat().render(input);
      step++;
      if (remaining == StubAnswer.Step.FOREVER) {
        conversation.becameEndless();
      }
      if (remaining > 0) {
        return true;
      }
    }
    return false;
  }

  private void end() {
    if (response.ending() instanceof StubAnswer.Failure failure) {
      fail(failure);
      return;
    }
    switch ((StubAnswer.Plain) response.ending()) {
      case DONE -> {
        leave();
        conversation.finished(selection, stub, !steps.isEmpty());
      }
      case PASS -> {
        leave();
        conversation.compressesAll |= selection.moment == Moment.OPEN && response.gzip();
        selection.searchBehind(stub);
      }
      case HOLD -> conversation.hold();
      case HANG -> conversation.endAtShutdown();
      case RESET -> abort(Fault.RESET);
      case DISCONNECT -> abort(Fault.DISCONNECT);
      case CORRUPT -> {
        call.send(Payload.encoded(UNDECODABLE, call.method().getOutputType(), call.schema()));
        call.close(Status.OK);
      }
    }
  }

  private void leave() {
    done = true;
    if (waitingAs != null) {
      conversation.forget(waitingAs);
    }
  }

  /** Replies that are still queued would be lost with the stream, so they go first. */
  private void abort(Fault fault) {
    if (conversation.replies == 0) {
      call.abort(fault);
    } else {
      call.whenReady(() -> call.abort(fault));
    }
  }

  private void fail(StubAnswer.Failure failure) {
    Template<String> message = failure.message();
    Status status =
        failure
            .code()
            .render(input)
            .toStatus()
            .withDescription(message == null ? null : message.render(input));
    if (!failure.details().isEmpty()) {
      Statuses.addDetails(
          call.trailers(),
          status,
          failure.details().stream().map(detail -> detail.render(input)).toList());
    }
    call.close(status);
  }

  /** Replaces what an earlier stub of this call set, or a long stream's trailers would pile up. */
  private void set(Metadata metadata, List<StubAnswer.Header> headers, List<Metadata> values) {
    if (conversation.hasPlayedBefore()) {
      headers.forEach(header -> metadata.discardAll(key(header.name())));
    }
    values.forEach(metadata::merge);
  }

  private static Metadata.Key<?> key(String name) {
    return MetadataValues.isBinary(name)
        ? Metadata.Key.of(name, Metadata.BINARY_BYTE_MARSHALLER)
        : Metadata.Key.of(name, Metadata.ASCII_STRING_MARSHALLER);
  }
}
