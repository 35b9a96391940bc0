package dev.understudy.stubs.playing;

import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.call.Call;
import dev.understudy.schema.Schema;
import dev.understudy.stubs.model.Methods;
import dev.understudy.stubs.model.Stub;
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

  /** By scope. */
  private final Map<String, MethodLayers> scopes = new ConcurrentHashMap<>();

  volatile @Nullable Successor successor;

  /** Puts a batch in front of a scope's stubs, for all its methods at once. */
  public void prepend(String scope, List<Stub> batch) {
    put(scope, batch, scopes.getOrDefault(scope, MethodLayers.NONE));
  }

  /** Makes these the scope's only added stubs. */
  public void replace(String scope, List<Stub> stubs) {
    put(scope, stubs, MethodLayers.NONE);
  }

  /** Says that the schema has changed, so that this will change no more. */
  public void retire(Successor successor) {
    this.successor = successor;
  }

  /** A scope's stubs, then the shared ones, then some others. */
  List<Layer> before(List<Layer> others, List<Methods> method, String scope) {
    if (scopes.isEmpty()) {
      return others;
    }
    List<Layer> layers = Layer.join(in(Call.SHARED_SCOPE, method), others);
    return scope.equals(Call.SHARED_SCOPE) ? layers : Layer.join(in(scope, method), layers);
  }

  private void put(String scope, List<Stub> newest, MethodLayers older) {
    MethodLayers next = older.behind(newest);
    if (next.isEmpty()) {
      scopes.remove(scope);
    } else {
      scopes.put(scope, next);
    }
  }

  private List<Layer> in(String scope, List<Methods> method) {
    return scopes.getOrDefault(scope, MethodLayers.NONE).of(method);
  }
}
