package dev.understudy.journal;

import dev.understudy.Internal;
import dev.understudy.call.Answerer;
import dev.understudy.call.Miss;
import dev.understudy.call.Payload;
import io.grpc.InternalMetadata;
import io.grpc.Metadata;
import io.grpc.Status;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The writing side of one {@link RecordedCall}. */
@Internal
public final class Recording {
  private static final int MAX_MESSAGES = 10_000;
  private static final int MAX_ANSWERERS = 100;

  /** Roughly the memory of a kept message, and of a metadata name or value, beyond its bytes. */
  private static final int MESSAGE_OVERHEAD = 80;

  private static final int METADATA_OVERHEAD = 24;

  /** Stands for trailers that hold nothing. It is only ever copied. */
  private static final Metadata NONE = new Metadata();

  private final Journal journal;
  private final RecordedCall call;

  Recording(Journal journal, RecordedCall call) {
    this.journal = journal;
    this.call = call;
  }

  /** The call's number. */
  public long id() {
    return call.id();
  }

  /** Adds a request. */
  public void request(Payload payload) {
    add(call.requests, payload);
    wake();
  }

  /** The client has sent all of a stream's requests. */
  public void halfClosed() {
    wake();
  }

  /**
   * A handler takes a request that was read ahead, whose time is then after the replies so far.
   *
   * @param waiting how many have not been taken, this one included
   */
  public void taken(int waiting) {
    synchronized (journal.lock) {
      call.requests.postpone(waiting, System.nanoTime() - call.startNanos);
    }
  }

  /** Says whether requests may have reached the server that are not being read. */
  public void unread(boolean unread) {
    mark(Marks.UNREAD, unread);
  }

  /** The call is over before its client has finished sending. */
  public void endedEarly(boolean unread) {
    mark(Marks.ENDED_EARLY, true);
    unread(unread);
  }

  /** Adds a reply. */
  public void response(Payload payload) {
    add(call.replies, payload);
  }

  /** Notes the response headers. */
  public void headers(Metadata headers) {
    call.headers = RecordedCall.copy(headers);
    charge(sizeOf(headers));
  }

  /** Notes who is answering. One thread at a time. */
  public void answeredBy(Answerer answerer) {
    List<Answerer> known = call.answerers;
    if (known.isEmpty()) {
      call.answerers = List.of(answerer);
    } else if (known.size() < MAX_ANSWERERS && !known.contains(answerer)) {
      call.answerers = Stream.concat(known.stream(), Stream.of(answerer)).toList();
    }
  }

  /** The server ended the call. */
  public void closed(Status status, @Nullable Metadata trailers) {
    end(status, trailers, false, false, null);
  }

  /** The server ended the call because nothing would answer it. */
  public void unmatched(Status status, @Nullable Metadata trailers, @Nullable Miss miss) {
    end(status, trailers, false, true, miss);
  }

  /** The client's side ended the call. */
  public void cancelled(Status status) {
    end(status, null, true, false, null);
  }

  /** Nothing more will be added. This follows one of the three endings. */
  public void finish() {
    if (call.takesAStream()) {
      mark(Marks.READING_ON, false);
    }
    journal.ended(call);
  }

  private void add(KeptMessages messages, Payload payload) {
    Payload compact = payload.compact(call.schema());
    long offset = System.nanoTime() - call.startNanos;
    long size = MESSAGE_OVERHEAD + (long) payload.size();
    synchronized (journal.lock) {
      // What is kept is always the start of the stream, without gaps.
      boolean whole = messages.size() == messages.total;
      messages.total++;
      if (!whole || messages.total > MAX_MESSAGES || !journal.hasRoom(call, size)) {
        return;
      }
      messages.add(compact, offset);
      journal.charge(call, size);
    }
  }

  private void end(
      Status status,
      @Nullable Metadata trailers,
      boolean cancelled,
      boolean unmatched,
      @Nullable Miss miss) {
    long nanos = System.nanoTime() - call.startNanos;
    Metadata kept = trailers == null ? NONE : RecordedCall.copy(trailers);
    if (call.takesAStream()) {
      mark(Marks.READING_ON, true);
    }
    call.ending = new RecordedCall.Ending(status, kept, nanos, cancelled, unmatched, miss);
    // A miss holds about the same text as the description does.
    String description = status.getDescription();
    charge(sizeOf(kept) + (description == null ? 0 : 2L * description.length()));
  }

  private void wake() {
    if (call.isDormant()) {
      mark(Marks.DORMANT, false);
    }
  }

  private void mark(int mark, boolean on) {
    synchronized (journal.lock) {
      call.marks = on ? call.marks | mark : call.marks & ~mark;
    }
  }

  private void charge(long size) {
    if (size > 0) {
      synchronized (journal.lock) {
        journal.charge(call, size);
      }
    }
  }

  private static long sizeOf(Metadata metadata) {
    if (InternalMetadata.headerCount(metadata) == 0) {
      return 0;
    }
    long size = 0;
    for (byte[] nameOrValue : InternalMetadata.serialize(metadata)) {
      size += METADATA_OVERHEAD + nameOrValue.length;
    }
    return size;
  }
}
