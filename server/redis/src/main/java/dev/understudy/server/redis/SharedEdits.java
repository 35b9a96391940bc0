package dev.understudy.server.redis;

import dev.understudy.core.AddedSchemas;
import dev.understudy.core.RunningServer;
import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.stubs.control.LocalControl;
import dev.understudy.stubs.library.SavedStub;
import dev.understudy.stubs.library.StubLibrary;
import dev.understudy.stubs.model.StubInfo;
import io.grpc.Status;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Changes the added stubs and schemas. A change is checked here, made in Redis on condition that
 * nobody has touched its fields, and then read back like anyone else's.
 */
final class SharedEdits {
  private static final int MAX_ATTEMPTS = 100;
  private static final String ANYTHING = "*";

  private record Version(int outages, String epoch, long revision) {}

  private final Link link;
  private final Lane lane;
  private final StubLibrary library;
  private final AddedSchemas schemas;
  private final Consumer<String> log;
  private final LocalControl local;
  private final Copy copy;
  private final Set<String> knownAsUsed = new HashSet<>();
  private volatile Version version = new Version(-1, "", 0);

  SharedEdits(
      Link link, Lane lane, RunningServer server, LocalControl local, Consumer<String> log) {
    this.link = link;
    this.lane = lane;
    this.library = server.offers().get(StubLibrary.class);
    this.schemas = server.schemas();
    this.local = local;
    this.log = log;
    this.copy = new Copy(library, schemas, log);
  }

  /** Whether everything has been read since the last outage. */
  boolean hasCaughtUp() {
    return version.outages() == link.outages();
  }

  /** After an outage it reads everything, as Redis may have gone back to an older snapshot. */
  synchronized void refresh() {
    int outages = link.outages();
    Version old = version;
    Value news =
        lane.call(
            "changes", hasCaughtUp() ? old.epoch() : "", old.revision(), Presence.randomName());
    String epoch = news.at(0).text();
    if (!old.epoch().isEmpty() && !old.epoch().equals(epoch)) {
      lane.call("lose", epoch);
      log.accept(
          "Redis at "
              + link.address
              + " has lost its data: added stubs, schemas, state and calls are gone");
    }
    copy.update(news.at(3).pairs(), news.at(2).number() == 1);
    String outage = news.at(4).text();
    local.setOutage(outage.isEmpty() ? null : outage.substring(1));
    version = new Version(outages, epoch, news.at(1).number());
  }

  List<String> add(String scope, List<Node> documents) {
    return change(
        writes -> {
          List<SavedStub> batch = library.prepare(scope, documents, null);
          for (int i = 0; i < batch.size(); i++) {
            put(
                new StoredStub(scope, version.revision(), batch.get(0).key(), i, batch.get(i)),
                writes);
          }
          return batch.stream().map(SavedStub::id).toList();
        });
  }

  Optional<String> replace(String scope, String id, Node document) {
    return change(
        writes -> {
          StoredStub old = copy.stub(scope, id);
          if (old == null) {
            return Optional.empty();
          }
          SavedStub fresh = library.prepare(scope, List.of(document), id).get(0);
          if (!fresh.id().equals(id)) {
            set(old.field(), "", writes);
          }
          put(new StoredStub(scope, old.revision(), old.batch(), old.index(), fresh), writes);
          return Optional.of(fresh.id());
        });
  }

  boolean remove(String scope, String id) {
    return change(
        writes -> copy.stub(scope, id) != null && set(StoredStub.field(scope, id), "", writes));
  }

  void clear(@Nullable String scope) {
    change(
        writes ->
            writes.addAll(
                copy.stubs(scope).flatMap(stub -> Stream.of(stub.field(), ANYTHING, "")).toList()));
  }

  void changeSchemas(Consumer<Map<String, String>> edit) {
    change(
        writes -> {
          Map<String, String> texts = copy.schemaTexts();
          edit.accept(texts);
          schemas.check(texts);
          return set(Copy.SCHEMAS, texts.isEmpty() ? "" : Documents.valueToJson(texts), writes);
        });
  }

  /** Stages an outage on behalf of a scope, or for null ends it. */
  void setOutage(@Nullable String scope) {
    lane.call("outage", PeerMessage.orAll(scope));
  }

  /** This replica's share of a reset. No use from before it is saved afterwards. */
  synchronized void rewind(@Nullable String scope) {
    local.rewindStubs(scope);
    knownAsUsed.clear();
  }

  /** Redis's share, once every replica has done its own. */
  void forgetUses(@Nullable String scope) {
    lane.call("forgetUses", scope == null ? "" : StoredStub.field(scope, ""));
  }

  /**
   * Tells Redis which stubs have answered a call here.
   *
   * @param again also those that it was told of, as a reset may have crossed the news
   */
  synchronized void saveUses(boolean again) {
    if (again) {
      knownAsUsed.clear();
    }
    Set<String> used = library.usedKeys();
    knownAsUsed.retainAll(used);
    if (knownAsUsed.size() < used.size()) {
      lane.call(
          "markUsed",
          copy.stubs(null)
              .filter(
                  stored ->
                      used.contains(stored.stub().key())
                          && !knownAsUsed.contains(stored.stub().key()))
              .flatMap(stored -> Stream.of(stored.field(), stored.stub().key()))
              .toList());
      knownAsUsed.addAll(used);
    }
  }

  /** The stubs that neither this replica nor Redis knows to have answered a call. */
  List<StubInfo> unused(String scope) {
    List<StubInfo> here = library.unused(scope);
    Value used =
        lane.call("used", here.stream().map(stub -> StoredStub.field(scope, stub.id())).toList());
    return IntStream.range(0, here.size())
        .filter(i -> used.at(i).number() == 0)
        .mapToObj(here::get)
        .toList();
  }

  /** Runs a plan, which adds to a list of writes, until they could be made. */
  private synchronized <T> T change(Function<List<String>, T> plan) {
    for (int attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
      refresh();
      List<String> writes = new ArrayList<>();
      T result = plan.apply(writes);
      if (writes.isEmpty() || lane.call("edit", writes).number() == 1) {
        return result;
      }
    }
    throw Status.ABORTED
        .withDescription("other replicas keep changing the same thing; try again")
        .asRuntimeException();
  }

  private void put(StoredStub stub, List<String> writes) {
    set(stub.field(), Documents.valueToJson(stub), writes);
  }

  private boolean set(String field, String text, List<String> writes) {
    return writes.addAll(List.of(field, copy.text(field), text));
  }
}
