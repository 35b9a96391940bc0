package dev.understudy.fakes.internal.crud;

import com.google.protobuf.DynamicMessage;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** What a method does with one request. It may be run again, if its transaction does not commit. */
@FunctionalInterface
interface Operation {
  /** The replies, which are sent once the transaction has committed. */
  CompletableFuture<List<DynamicMessage>> run(Transaction transaction, DynamicMessage request);
}
