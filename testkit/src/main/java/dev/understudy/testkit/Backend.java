package dev.understudy.testkit;

import com.google.protobuf.DynamicMessage;
import dev.understudy.document.Node;
import dev.understudy.input.SourceText;
import dev.understudy.schema.Schema;
import dev.understudy.stubs.verify.Verdict;
import dev.understudy.stubs.verify.Verification;
import io.grpc.ClientInterceptor;
import io.grpc.ManagedChannel;
import io.grpc.Status;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A server as the fluent API sees it, wherever it runs. Stubs and verifications travel as the
 * documents that files and the admin API take. Safe from any thread.
 */
interface Backend {
  Schema schema();

  /** What a client connects to: {@code host:port}, or the name of an in-process server. */
  String target();

  /** Throws IllegalStateException if there is none. */
  int port();

  /** A new channel, which is the caller's to shut down. */
  ManagedChannel openChannel(List<ClientInterceptor> interceptors);

  /** Adds a document of one stub, and gives the stub's id. */
  String addStub(String scope, Node document);

  /** Adds the stubs in the text of a file, whole or not at all. */
  void addStubs(String scope, SourceText text);

  /** The ids of the stubs added to this very scope. */
  List<String> stubIds(String scope);

  /** Does nothing if there is no such stub. */
  void removeStub(String scope, String id);

  /** Removes every stub added to the scope. */
  void clearStubs(String scope);

  /** Ends the scope's held streams, and empties its journal, counters, scenarios and state. */
  void clearHistory(String scope);

  /** Judges a {@link Verification} document once, without waiting. */
  Verdict verify(String scope, Node document);

  /** The scope's calls, oldest first: to one {@code pkg.Service/Method}, or for null to any. */
  Calls calls(String scope, @Nullable String method);

  /** The numbers of the open streams that stubs hold for a method, oldest first. */
  List<Long> heldStreams(String scope, String method);

  /** Throws IllegalStateException if the stream has ended. */
  void push(String scope, long stream, DynamicMessage reply);

  /** Does nothing if the stream has ended. */
  void closeStream(String scope, long stream, Status status);

  /** Releases what this holds. Called once. */
  void close();

  /** Calls that the journal kept, and how many more it dropped. */
  record Calls(List<ReceivedCall> kept, long dropped) {}
}
