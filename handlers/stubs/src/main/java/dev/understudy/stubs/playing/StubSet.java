package dev.understudy.stubs.playing;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.call.Call;
import dev.understudy.call.Handler;
import dev.understudy.call.Payload;
import dev.understudy.input.Position;
import dev.understudy.input.Words;
import dev.understudy.routing.Responder;
import dev.understudy.schema.Schema;
import dev.understudy.stubs.internal.template.Template;
import dev.understudy.stubs.model.Methods;
import dev.understudy.stubs.model.Stub;
import dev.understudy.stubs.model.StubAnswer;
import io.grpc.Status;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The stubs of one load, as a responder for its routes: those from files, and the added ones. */
public final class StubSet implements Responder {
  public final Schema schema;
  public final Map<String, Position> fileIds;
  final Playbacks playbacks;
  private final List<Stub> stubs;
  private final boolean hasForeign;
  private volatile MethodLayers files;
  private volatile Set<String> deleted = Set.of();

  /** For a method with no stubs, on a server that has only ever had another tool's. */
  private volatile Status.@Nullable Code codeOfLack;

  /** Set when this is put in force. All the sets of one schema share it. */
  public volatile AddedLayers added = new AddedLayers();

  public StubSet(
      Schema schema, List<Stub> stubs, Map<String, Position> fileIds, Playbacks playbacks) {
    this.schema = schema;
    this.fileIds = fileIds;
    this.stubs = List.copyOf(stubs);
    this.playbacks = playbacks;
    this.files = MethodLayers.NONE.behind(stubs);
    this.hasForeign = stubs.stream().anyMatch(stub -> stub.foreign() != null);
    this.codeOfLack = Layer.codeOfMiss(stubs);
  }

  /** The stubs from files that have not been deleted. */
  public List<Stub> inForce() {
    Set<String> gone = deleted;
    return gone.isEmpty()
        ? stubs
        : stubs.stream()
            .filter(stub -> stub.foreign() == null || !gone.contains(stub.foreign().name()))
            .toList();
  }

  /** Heeds the {@linkplain Stub#isDeletion deletions} among the stubs added to the shared scope. */
  public void heed(Supplier<List<Stub>> shared) {
    Set<String> names =
        !hasForeign
            ? Set.of()
            : shared.get().stream()
                .filter(Stub::isDeletion)
                .map(stub -> requireNonNull(stub.foreign()).name())
                .collect(toSet());
    if (!names.equals(deleted)) {
      deleted = names;
      files = MethodLayers.NONE.behind(inForce());
    }
  }

  /** Lets a server without stub files take on the manner of the stubs that are added to it. */
  public void noteAdded(List<Stub> batch) {
    if (stubs.isEmpty() && !batch.isEmpty()) {
      codeOfLack = Layer.codeOfMiss(batch);
    }
  }

  @Override
  public Status.@Nullable Code codeOfMiss(MethodDescriptor method, String scope) {
    List<Layer> layers = layers(new Methods(method, null).andWider(), scope);
    Status.Code first = layers.isEmpty() ? codeOfLack : layers.get(0).codeOfMiss;
    return layers.stream().allMatch(layer -> layer.codeOfMiss == first) ? first : null;
  }

  /** How many stubs came from files. */
  public int size() {
    return stubs.size();
  }

  /** Shows each reply from a file that is the same on every call, with the place of its stub. */
  public void forEachStaticReply(BiConsumer<Position, DynamicMessage> visitor) {
    for (Stub stub : stubs) {
      for (StubAnswer.Step step :
          stub.answers().stream()
              .flatMap(
                  answer ->
                      answer.steps() instanceof StubAnswer.Written written
                          ? written.steps().stream()
                          : Stream.empty())
              .toList()) {
        if (step.reply() instanceof Template.Constant<Payload> reply) {
          visitor.accept(stub.info().position(), reply.value().message());
        }
      }
    }
  }

  /** Every method has one, as a stub may be added for it at any time. */
  @Override
  public Handler handlerFor(MethodDescriptor method) {
    List<Methods> targets = new Methods(method, null).andWider();
    return call -> {
      long resets = playbacks.resets();
      List<Layer> layers = layers(targets, call.scope());
      if (layers.isEmpty()) {
        call.pass(() -> null);
      } else {
        new Conversation(call, this, targets).start(layers, resets);
      }
    };
  }

  @Override
  public @Nullable String describe(MethodDescriptor method) {
    // A star does not name a service that is only imported, and so does not have it listed.
    boolean isOwn = !schema.importedServices().contains(method.getService());
    long count =
        layers(new Methods(method, null).andWider(), Call.SHARED_SCOPE).stream()
            .mapToLong(
                layer ->
                    isOwn
                        ? layer.stubs().size()
                        : layer.stubs().stream()
                            .filter(stub -> !stub.target().equals(Methods.ALL))
                            .count())
            .sum();
    return count == 0 ? null : Words.count(count, "stub");
  }

  /** What a call sees: its scope's stubs, then the shared ones added, then those from files. */
  List<Layer> layers(List<Methods> method, String scope) {
    return added.before(fromFiles(method), method, scope);
  }

  List<Layer> fromFiles(List<Methods> method) {
    return files.of(method);
  }
}
