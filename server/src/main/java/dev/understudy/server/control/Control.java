package dev.understudy.server.control;

import com.google.protobuf.DynamicMessage;
import dev.understudy.document.Node;
import dev.understudy.journal.Journal;
import dev.understudy.journal.RecordedCall;
import dev.understudy.stubs.StubInfo;
import io.grpc.Status;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Everything that the admin API does whose effect must reach, or come from, other replicas. Safe
 * from any thread, but any method may block. Where a scope may be null, null means all of them.
 *
 * <p>Methods throw {@link InvalidInputException} for bad input, and {@link StatusRuntimeException}
 * when shared storage fails. A change is in force everywhere when its method returns.
 */
public interface Control {
  /** Brings this server's stubs and schemas up to date, for a caller that is about to read them. */
  void refresh();

  /** Adds a batch whole or not at all, and gives the ids. */
  List<String> addStubs(String scope, List<Node> documents);

  /**
   * Puts a document's only stub in the place of an added one. Gives its id, or null for no such.
   */
  @Nullable String replaceStub(String scope, String id, Node document);

  /** Says whether there was such an added stub. */
  boolean removeStub(String scope, String id);

  /** Removes added stubs. */
  void clearStubs(@Nullable String scope);

  /** The stubs added to this very scope that have answered no call. */
  List<StubInfo> unusedStubs(String scope);

  /** Edits a copy of the added schemas, which are texts by file name, and loads the result. */
  void changeSchemas(Consumer<Map<String, String>> edit);

  /** As {@link Journal#read}. */
  Journal.Excerpt calls(@Nullable String scope, @Nullable String method);

  /** As {@link Journal#find}. */
  @Nullable RecordedCall call(long id);

  /** The calls that have not ended, oldest first. */
  List<RecordedCall> openCalls();

  /** Empties the journal. */
  void clearCalls(@Nullable String scope);

  /** Tells a follower of calls as they end, from now until the result is run. */
  Runnable follow(Follower follower);

  /** The streams that stubs hold, oldest first. */
  List<Held> streams();

  /**
   * Sends a reply on a held stream, and says whether there is one.
   *
   * @throws IllegalStateException if its client is too far behind
   */
  boolean push(long stream, DynamicMessage reply);

  /** Ends a held stream, and says whether there was one. */
  boolean closeStream(long stream, Status status);

  /** Ends held streams as {@code UNAVAILABLE}, and empties the state and the journal. */
  void reset(@Nullable String scope);

  /** A held stream, by the number of its call. */
  record Held(long id, String method, String scope) {}

  /** Hears of calls. It may be told on a transport thread, so it must be quick. */
  interface Follower {
    /** A call has ended. */
    void ended(RecordedCall call);

    /** Calls of unknown scope and method ended, and cannot be shown. */
    void missed(long count);
  }
}
