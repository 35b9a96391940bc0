package dev.understudy.stubs.control;

import com.google.protobuf.DynamicMessage;
import dev.understudy.call.Call;
import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.SourceText;
import dev.understudy.schema.Schema;
import dev.understudy.stubs.verify.Verdict;
import dev.understudy.stubs.verify.Verification;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a test does to a server, wherever that runs: here, as several replicas, or behind its admin
 * API. Stubs and claims are the documents that files and the admin API take. Safe from any thread,
 * but any method may block. A change is in force everywhere when its method returns.
 *
 * <p>Methods throw {@link InvalidInputException} for bad input, and {@link StatusRuntimeException}
 * when shared storage fails. Where a scope or a method may be null, null means all of them.
 */
public interface Control {
  /** The schema in force. */
  Schema schema();

  /** Adds a batch whole or not at all, and gives the ids. */
  List<String> addStubs(String scope, List<Node> documents);

  /** The same for the text of a file, whose lines the stubs keep. */
  default List<String> addStubs(String scope, SourceText text) {
    return addStubs(scope, Documents.parse(text));
  }

  /** The ids of the stubs added to this very scope. */
  List<String> addedStubs(String scope);

  /**
   * A line for each stub added to this very scope that has not answered and never can, or has a
   * template where none is read.
   */
  List<String> stubWarnings(String scope);

  /** Says whether there was such an added stub. */
  boolean removeStub(String scope, String id);

  /** Judges a {@link Verification} document. */
  Verdict verify(String scope, Node claim);

  /** The scope's calls, oldest first. */
  CallSnapshot.Listing calls(String scope, @Nullable String method);

  /** The streams that stubs hold, oldest first. */
  List<Held> streams(@Nullable String scope, @Nullable String method);

  /**
   * Sends a reply on a held stream, and says whether there is one.
   *
   * @throws IllegalStateException if its client is too far behind
   */
  boolean push(long stream, DynamicMessage reply);

  /** Ends a held stream, and says whether there was one. */
  boolean closeStream(long stream, Status status);

  /**
   * Removes the added stubs unless they are to be kept, ends held streams and what removed stubs
   * still play, forgets which stubs were used, empties the state and the journal, and ends an
   * outage that the reset {@linkplain #resetEndsOutage covers}.
   */
  void reset(@Nullable String scope, boolean keepStubs);

  /** Takes the whole server down. The scope only says whose reset brings it back. */
  void beginOutage(String scope);

  /** Brings it back, if it is down. */
  void endOutage();

  /** One test's reset must not end the outage that another has staged. */
  static boolean resetEndsOutage(@Nullable String reset, String begunIn) {
    return reset == null || reset.equals(Call.SHARED_SCOPE) || reset.equals(begunIn);
  }

  /** A held stream, by the number of its call. */
  record Held(long id, String method, String scope) {}
}
