package dev.understudy.server.redis;

import dev.understudy.stubs.library.SavedStub;
import java.util.Comparator;

/**
 * An added stub as Redis holds it.
 *
 * @param revision that of the edits when its batch was added. Stubs of a later one are tried first
 * @param batch orders batches that were added at once on different replicas
 * @param index its place in the batch
 */
record StoredStub(String scope, long revision, String batch, int index, SavedStub stub) {
  static final Comparator<StoredStub> ORDER_TRIED =
      Comparator.comparingLong(StoredStub::revision)
          .reversed()
          .thenComparing(StoredStub::batch)
          .thenComparingInt(StoredStub::index);

  static String field(String scope, String id) {
    return "stub " + Value.escape(scope) + " " + Value.escape(id);
  }

  String field() {
    return field(scope, stub.id());
  }
}
