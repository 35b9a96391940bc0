package dev.understudy.engine;

import dev.understudy.Internal;
import dev.understudy.call.Fault;
import dev.understudy.call.Payload;
import io.grpc.Attributes;
import io.grpc.Context;
import io.grpc.Grpc;
import io.grpc.Metadata;
import io.grpc.Status;

/**
 * One call as a transport presents it to the {@link Engine}. A new protocol implements this and
 * nothing else; routing, decoding, the journal and the rules of each call kind are the engine's.
 *
 * <p>The engine sends from any thread, but one at a time, and in this order: headers at most once,
 * replies only after them, then one {@link #close} or {@link #abort}. No method may block.
 */
public interface Exchange {
  /** The protocol's name for the journal, such as {@code grpc}. */
  String protocol();

  /** The request metadata. It now belongs to the engine. */
  Metadata metadata();

  /** Holds the deadline, which the transport enforces. The transport cancels it at the end. */
  Context context();

  /** The connection's addresses and TLS session, under the keys in {@link Grpc}. */
  Attributes attributes();

  /** Allows this many more {@link Events#onMessage}. May be called at any time, on any thread. */
  void request(int messages);

  /** Sends the headers, announcing gzip if asked to and the client accepts it. */
  void sendHeaders(Metadata headers, boolean gzip);

  /** Sends a reply, compressed if asked to and the headers announced that. */
  void send(Payload reply, boolean compressed);

  /** Whether more replies can be sent without piling up. May be called at any time. */
  boolean isReady();

  /** Ends the call. With no headers sent, the trailers stand alone. */
  void close(Status status, Metadata trailers);

  /** Breaks the call off, after the replies already sent. */
  void abort(Fault fault);

  /**
   * Has the connection close once its open calls have ended. Without one, there is nothing to do.
   */
  @Internal
  default void goAway() {}

  /** The status for no request, or several, to a method that takes one. This is grpc-java's. */
  @Internal
  default Status wrongRequestCount() {
    return Status.INTERNAL;
  }

  /**
   * What a transport tells the engine about a call. Safe from any thread, in order. Only the engine
   * implements this: it may gain methods.
   */
  interface Events {
    /**
     * The transport is about to hold this many bytes for requests not yet delivered. It need not
     * tell of a few kilobytes, but must tell when a number that it gave has fallen.
     *
     * @return false if there is no room, in which case the call has ended
     */
    boolean onBuffering(long bytes);

    /** A request, decompressed and within the size limit. The array now belongs to the engine. */
    void onMessage(byte[] request);

    /** The client has sent all its requests, and each has been delivered. */
    void onHalfClose();

    /** {@link Exchange#isReady} may have turned true. */
    void onReady();

    /** The request is malformed or too large. The engine closes the call with this status. */
    void onBadRequest(Status status);

    /** The call is over without the engine having closed it: cancelled, timed out or cut off. */
    void onCancel(Status status);
  }
}
