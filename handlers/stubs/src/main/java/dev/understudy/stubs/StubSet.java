package dev.understudy.stubs;

import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.Internal;
import dev.understudy.call.Call;
import dev.understudy.call.Handler;
import dev.understudy.call.Payload;
import dev.understudy.input.Position;
import dev.understudy.input.Words;
import dev.understudy.routing.Responder;
import dev.understudy.schema.Schema;
import dev.understudy.stubs.internal.template.Template;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The stubs of one schema, as a responder for its routes. Those from files are fixed. Those added
 * at run time follow the {@link StubLibrary} while this set is its active one.
 */
@Internal
public final class StubSet implements Responder {
  final Schema schema;
  final List<StubInfo> fromFiles;
  final Map<String, Position> fileIds;
  private final List<Stub> stubs;
  private final HeldStreams held;
  private final Map<MethodDescriptor, List<Layer>> files = new HashMap<>();

  /** By scope. Each value is immutable, so that calls read it without a lock. */
  private final Map<String, Map<MethodDescriptor, List<Layer>>> added = new ConcurrentHashMap<>();

  StubSet(Schema schema, List<Stub> stubs, Map<String, Position> fileIds, HeldStreams held) {
    this.schema = schema;
    this.fromFiles = stubs.stream().map(Stub::info).toList();
    this.fileIds = fileIds;
    this.stubs = List.copyOf(stubs);
    this.held = held;
    Layer.byMethod(stubs).forEach((method, own) -> files.put(method, List.of(new Layer(own))));
  }

  /** How many stubs came from files. */
  public int size() {
    return fromFiles.size();
  }

  /** Shows each reply from a file that is the same on every call, with the place of its stub. */
  public void forEachStaticReply(BiConsumer<Position, DynamicMessage> visitor) {
    for (Stub stub : stubs) {
      for (Response.Step step : stub.response().steps()) {
        if (step.reply() instanceof Template.Constant<Payload> reply) {
          visitor.accept(stub.info().position(), reply.value().message());
        }
      }
    }
  }

  /** Every method has one, as a stub may be added for it at any time. */
  @Override
  public Handler handlerFor(MethodDescriptor method) {
    return call -> {
      List<Layer> layers = layers(method, call.scope());
      if (layers.isEmpty()) {
        call.pass(() -> null);
      } else {
        new Conversation(call, this, held).start(layers);
      }
    };
  }

  @Override
  public @Nullable String describe(MethodDescriptor method) {
    int count = layers(method, Call.SHARED_SCOPE).stream().mapToInt(Layer::size).sum();
    return count == 0 ? null : Words.count(count, "stub");
  }

  /** What a call sees: its scope's stubs, then the shared ones added, then those from files. */
  List<Layer> layers(MethodDescriptor method, String scope) {
    List<Layer> layers = files.getOrDefault(method, List.of());
    if (added.isEmpty()) {
      return layers;
    }
    layers = join(addedTo(Call.SHARED_SCOPE, method), layers);
    return scope.equals(Call.SHARED_SCOPE) ? layers : join(addedTo(scope, method), layers);
  }

  /** Puts a batch in front of a scope's stubs, for all its methods at once. */
  void prepend(String scope, List<Stub> batch) {
    put(scope, batch, added.getOrDefault(scope, Map.of()));
  }

  /** Makes these the scope's only added stubs. */
  void replace(String scope, List<Stub> stubs) {
    put(scope, stubs, Map.of());
  }

  private void put(String scope, List<Stub> newest, Map<MethodDescriptor, List<Layer>> older) {
    Map<MethodDescriptor, List<Layer>> next = new HashMap<>(older);
    Layer.byMethod(newest)
        .forEach(
            (method, own) ->
                next.put(method, Layer.prepend(own, older.getOrDefault(method, List.of()))));
    if (next.isEmpty()) {
      added.remove(scope);
    } else {
      added.put(scope, next);
    }
  }

  private List<Layer> addedTo(String scope, MethodDescriptor method) {
    return added.getOrDefault(scope, Map.of()).getOrDefault(method, List.of());
  }

  private static List<Layer> join(List<Layer> first, List<Layer> second) {
    if (first.isEmpty() || second.isEmpty()) {
      return first.isEmpty() ? second : first;
    }
    List<Layer> both = new ArrayList<>(first);
    both.addAll(second);
    return both;
  }
}
