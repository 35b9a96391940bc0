package dev.understudy.stubs.playing;

import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.call.Call;
import dev.understudy.schema.Schema;
import dev.understudy.stubs.model.Stub;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The added stubs, indexed for one schema. Calls read it without a lock; one thread changes it. */
public final class AddedLayers {
  /** The added stubs as they now are, for a stream that began under an older schema. */
  public interface Successor {
    /** Changes whenever they do. */
    long version();

    /** Those that a call sees, in order, as far as they fit its schema. This may take a while. */
    List<Stub> stubs(Schema schema, MethodDescriptor method, String scope);
  }

  /** By scope. Each value is immutable. */
  private final Map<String, Map<MethodDescriptor, List<Layer>>> scopes = new ConcurrentHashMap<>();

  volatile @Nullable Successor successor;

  /** Puts a batch in front of a scope's stubs, for all its methods at once. */
  public void prepend(String scope, List<Stub> batch) {
    put(scope, batch, scopes.getOrDefault(scope, Map.of()));
  }

  /** Makes these the scope's only added stubs. */
  public void replace(String scope, List<Stub> stubs) {
    put(scope, stubs, Map.of());
  }

  /** Says that the schema has changed, so that this will change no more. */
  public void retire(Successor successor) {
    this.successor = successor;
  }

  /** A scope's stubs, then the shared ones, then some others. */
  List<Layer> before(List<Layer> others, MethodDescriptor method, String scope) {
    if (scopes.isEmpty()) {
      return others;
    }
    List<Layer> layers = Layer.join(in(Call.SHARED_SCOPE, method), others);
    return scope.equals(Call.SHARED_SCOPE) ? layers : Layer.join(in(scope, method), layers);
  }

  private void put(String scope, List<Stub> newest, Map<MethodDescriptor, List<Layer>> older) {
    Map<MethodDescriptor, List<Layer>> next = new HashMap<>(older);
    Layer.byMethod(newest)
        .forEach(
            (method, own) ->
                next.put(method, Layer.prepend(own, older.getOrDefault(method, List.of()))));
    if (next.isEmpty()) {
      scopes.remove(scope);
    } else {
      scopes.put(scope, next);
    }
  }

  private List<Layer> in(String scope, MethodDescriptor method) {
    return scopes.getOrDefault(scope, Map.of()).getOrDefault(method, List.of());
  }
}
