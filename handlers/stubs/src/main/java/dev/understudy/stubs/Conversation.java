package dev.understudy.stubs;

import com.google.protobuf.DynamicMessage;
import dev.understudy.call.Answerer;
import dev.understudy.call.Call;
import dev.understudy.call.MetadataValues;
import dev.understudy.call.Payload;
import dev.understudy.call.Receiver;
import dev.understudy.stubs.internal.template.Bindings;
import io.grpc.Status;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One call in the hands of stubs: reads requests, has a stub chosen, and has it played. All of it
 * runs in the call's callbacks, so it needs no locks.
 */
final class Conversation implements Receiver {
  private static final int MAX_HISTORY_MESSAGES = 100_000;
  private static final long MAX_HISTORY_BYTES = 32L << 20;
  private static final long MAX_HISTORY_MEMORY = Runtime.getRuntime().maxMemory() / 8;

  /** Past this many endless playbacks on one call, no further request is read. */
  private static final int MAX_ENDLESS = 100;

  final Call call;
  private final StubSet stubs;
  private final HeldStreams held;
  private final boolean bidirectional;

  private @Nullable Map<String, List<String>> metadata;
  private @Nullable DynamicMessage latest;
  private @Nullable List<DynamicMessage> history = List.of();
  private long historyBytes;
  private long historyMemory;
  private int endless;
  private boolean holding;
  private boolean endsAtShutdown;
  private long played;

  /** How many replies have been sent. */
  long replies;

  Conversation(Call call, StubSet stubs, HeldStreams held) {
    this.call = call;
    this.stubs = stubs;
    this.held = held;
    this.bidirectional = call.method().isClientStreaming() && call.method().isServerStreaming();
  }

  void start(List<Layer> layers) {
    if (bidirectional) {
      Turn turn = new Turn(null, List.of());
      Selection.onOpen(call, layers, turn, stub -> play(stub, turn), () -> call.receive(this));
    } else {
      call.receive(this);
    }
  }

  @Override
  public void onMessage(Payload request) {
    latest = request.message();
    // Looked up again, so that a long stream sees stubs added since it began.
    List<Layer> layers = stubs.layers(call.method(), call.scope());
    if (!call.method().isClientStreaming()) {
      history = List.of(latest);
      answer(layers);
      return;
    }
    remember(latest, request, layers);
    if (bidirectional) {
      answer(layers);
    } else {
      call.receive(this);
    }
  }

  @Override
  public void onEnd() {
    if (!bidirectional) {
      answer(stubs.layers(call.method(), call.scope()));
    } else if (!holding && endless == 0) {
      if (played == 0) {
        call.answeredBy(new Answerer("stub", "(no request)"));
      }
      call.close(Status.OK);
    }
  }

  /** A stub has played to its end, and left the call open. */
  void finished() {
    if (bidirectional) {
      // A client that does not read its replies is not read from either.
      call.whenReady(() -> call.receive(this));
    } else if (!holding) {
      call.close(Status.OK);
    }
  }

  /** A stub has begun to repeat for ever. That must not keep later requests from their answers. */
  void becameEndless() {
    endAtShutdown();
    if (++endless <= MAX_ENDLESS && bidirectional) {
      call.receive(this);
    }
  }

  void hold() {
    if (!holding) {
      holding = true;
      endAtShutdown();
      // Listed first: a client that has the headers may ask for the stream at once.
      held.add(call);
      call.sendHeaders();
    }
    finished();
  }

  boolean hasPlayedBefore() {
    return played > 1;
  }

  void endAtShutdown() {
    if (!endsAtShutdown) {
      endsAtShutdown = true;
      call.whenDraining(
          () -> call.close(Status.UNAVAILABLE.withDescription("the server is shutting down")));
    }
  }

  private void answer(List<Layer> layers) {
    if (history == null && needHistory(layers)) {
      call.close(
          Status.RESOURCE_EXHAUSTED.withDescription(
              "a stub looks at the whole request stream, but that was not kept; the limit is "
                  + MAX_HISTORY_MESSAGES
                  + " messages and "
                  + MAX_HISTORY_BYTES
                  + " bytes, or an eighth of the heap once decoded, and the stub must be there from the first"));
      return;
    }
    Turn turn = new Turn(latest, history == null ? List.of() : history);
    Selection.onRequest(call, layers, turn, stub -> play(stub, turn));
  }

  private void play(Stub stub, Turn turn) {
    played++;
    // Read first, so that busy threads do not fight over the cache line.
    if (!stub.used().get()) {
      stub.used().set(true);
    }
    call.answeredBy(stub.answerer());
    new Playback(this, stub.response(), turn).start();
  }

  private void remember(DynamicMessage request, Payload encoded, List<Layer> layers) {
    if (history == null || !needHistory(layers)) {
      history = null;
      return;
    }
    historyBytes += encoded.size();
    historyMemory += encoded.decodedSize();
    if (history.size() == MAX_HISTORY_MESSAGES
        || historyBytes > MAX_HISTORY_BYTES
        || historyMemory > MAX_HISTORY_MEMORY) {
      history = null;
      return;
    }
    if (history.isEmpty()) {
      history = new ArrayList<>();
    }
    history.add(request);
  }

  private static boolean needHistory(List<Layer> layers) {
    return layers.stream().anyMatch(layer -> layer.needsHistory);
  }

  /** The call as it stood when a stub was chosen, which an endless playback goes on seeing. */
  private final class Turn implements Bindings {
    private final @Nullable DynamicMessage request;
    private final List<DynamicMessage> growing;
    private final int length;

    Turn(@Nullable DynamicMessage request, List<DynamicMessage> growing) {
      this.request = request;
      this.growing = growing;
      this.length = growing.size();
    }

    @Override
    public @Nullable DynamicMessage request() {
      return request;
    }

    @Override
    public List<DynamicMessage> requests() {
      return growing.subList(0, length);
    }

    @Override
    public Map<String, List<String>> metadata() {
      if (metadata == null) {
        metadata = MetadataValues.toMap(call.metadata());
      }
      return metadata;
    }

    @Override
    public long index() {
      return replies;
    }
  }
}
