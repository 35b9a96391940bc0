package dev.understudy.journal;

import com.google.common.base.Strings;
import com.google.protobuf.ByteString;
import com.google.protobuf.CodedInputStream;
import com.google.protobuf.CodedOutputStream;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Empty;
import dev.understudy.Internal;
import dev.understudy.call.Answerer;
import dev.understudy.call.Miss;
import dev.understudy.call.Payload;
import dev.understudy.schema.Schema;
import io.grpc.InternalMetadata;
import io.grpc.Metadata;
import io.grpc.Status;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Recorded calls as bytes, for a journal that is kept outside the process. The bytes are a sequence
 * of protobuf values without tags, in the order written here, so any change is a new stored format.
 */
@Internal
public final class CallCodec {
  /** The format has no field for {@link Marks}, so they travel as a last answerer of this kind. */
  private static final String MARKS = "marks";

  private CallCodec() {}

  /** Open calls are written as they stand now. Without messages, their counts are still written. */
  public static ByteString encode(List<RecordedCall> calls, boolean withMessages) {
    ByteString.Output bytes = ByteString.newOutput(4096);
    CodedOutputStream out = CodedOutputStream.newInstance(bytes);
    try {
      for (RecordedCall call : calls) {
        write(call, withMessages, out);
      }
      out.flush();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteString();
  }

  /**
   * Reads calls, whose messages will be decoded by a schema that may be newer than they are.
   *
   * @throws UncheckedIOException if the bytes are not what {@link #encode} gave
   */
  public static List<RecordedCall> decode(ByteString bytes, Schema schema) {
    CodedInputStream in = bytes.newCodedInput();
    List<RecordedCall> calls = new ArrayList<>();
    try {
      while (!in.isAtEnd()) {
        calls.add(read(in, schema));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return calls;
  }

  private static void write(RecordedCall call, boolean withMessages, CodedOutputStream out)
      throws IOException {
    // Read first, so that the messages are at least as new as they say.
    RecordedCall.Ending ending = call.ending;
    int marks = call.marks;
    Duration timeout = call.deadline();
    out.writeInt64NoTag(call.id());
    out.writeStringNoTag(call.method());
    out.writeStringNoTag(call.scope());
    out.writeStringNoTag(call.protocol());
    writePeer(call.peer(), out);
    write(call.metadata(), out);
    Instant time = call.startTime();
    out.writeInt64NoTag(time.getEpochSecond());
    out.writeInt32NoTag(time.getNano());
    out.writeSInt64NoTag(timeout == null ? -1 : Math.max(0, timeout.toNanos()));
    out.writeInt64NoTag(call.size());
    write(withMessages ? call.requests() : List.of(), call.requestCount(), out);
    write(withMessages ? call.replies() : List.of(), call.replyCount(), out);
    List<Answerer> answerers = call.answerers;
    if (marks != 0) {
      answerers = new ArrayList<>(answerers);
      answerers.add(new Answerer(MARKS, Integer.toString(marks)));
    }
    out.writeInt32NoTag(answerers.size());
    for (Answerer answerer : answerers) {
      out.writeStringNoTag(answerer.kind());
      out.writeStringNoTag(answerer.name());
    }
    write(call.headers, out);
    out.writeBoolNoTag(ending != null);
    if (ending != null) {
      write(ending, out);
    }
  }

  private static RecordedCall read(CodedInputStream in, Schema schema) throws IOException {
    long id = in.readInt64();
    String name = in.readString();
    MethodDescriptor method = schema.findMethod(name);
    CallStart start =
        new CallStart(
            name,
            method,
            schema,
            in.readString(),
            in.readString(),
            readPeer(in),
            readMetadata(in),
            null);
    Instant time = Instant.ofEpochSecond(in.readInt64(), in.readInt32());
    long timeout = in.readSInt64();
    RecordedCall call =
        new RecordedCall(
            new Object(),
            id,
            start,
            time,
            System.nanoTime() - Duration.between(time, Instant.now()).toNanos(),
            timeout < 0 ? null : Duration.ofNanos(timeout));
    call.bytes = in.readInt64();
    Descriptor unknown = Empty.getDescriptor();
    read(in, call.requests, method == null ? unknown : method.getInputType(), schema);
    read(in, call.replies, method == null ? unknown : method.getOutputType(), schema);
    List<Answerer> answerers = new ArrayList<>();
    for (int i = in.readInt32(); i > 0; i--) {
      answerers.add(new Answerer(in.readString(), in.readString()));
    }
    if (!answerers.isEmpty() && answerers.get(answerers.size() - 1).kind().equals(MARKS)) {
      call.marks = Integer.parseInt(answerers.remove(answerers.size() - 1).name());
    }
    call.answerers = List.copyOf(answerers);
    call.headers = readMetadata(in);
    call.ending = in.readBool() ? readEnding(in) : null;
    return call;
  }

  private static void write(List<RecordedMessage> kept, long total, CodedOutputStream out)
      throws IOException {
    out.writeInt64NoTag(total);
    out.writeInt32NoTag(kept.size());
    for (RecordedMessage message : kept) {
      out.writeBytesNoTag(message.payload().bytes());
      out.writeInt64NoTag(message.offsetNanos());
    }
  }

  private static void read(
      CodedInputStream in, KeptMessages messages, Descriptor type, Schema schema)
      throws IOException {
    messages.total = in.readInt64();
    for (int i = in.readInt32(); i > 0; i--) {
      messages.add(Payload.encoded(in.readByteArray(), type, schema), in.readInt64());
    }
  }

  private static void write(RecordedCall.Ending ending, CodedOutputStream out) throws IOException {
    out.writeInt32NoTag(ending.status().getCode().value());
    out.writeStringNoTag(Strings.nullToEmpty(ending.status().getDescription()));
    write(ending.trailers(), out);
    out.writeInt64NoTag(ending.nanos());
    out.writeBoolNoTag(ending.cancelled());
    out.writeBoolNoTag(ending.unmatched());
    Miss miss = ending.miss();
    out.writeBoolNoTag(miss != null);
    if (miss != null) {
      out.writeInt32NoTag(miss.differences().size());
      for (Miss.Difference difference : miss.differences()) {
        out.writeStringNoTag(difference.subject());
        out.writeStringNoTag(difference.expected());
        out.writeStringNoTag(difference.actual());
      }
      out.writeStringNoTag(miss.nearest());
    }
  }

  private static RecordedCall.Ending readEnding(CodedInputStream in) throws IOException {
    return new RecordedCall.Ending(
        Status.fromCodeValue(in.readInt32()).withDescription(Strings.emptyToNull(in.readString())),
        readMetadata(in),
        in.readInt64(),
        in.readBool(),
        in.readBool(),
        in.readBool() ? readMiss(in) : null);
  }

  private static Miss readMiss(CodedInputStream in) throws IOException {
    List<Miss.Difference> differences = new ArrayList<>();
    for (int i = in.readInt32(); i > 0; i--) {
      differences.add(new Miss.Difference(in.readString(), in.readString(), in.readString()));
    }
    return new Miss(in.readString(), differences);
  }

  private static void write(@Nullable Metadata metadata, CodedOutputStream out) throws IOException {
    int count = metadata == null ? 0 : InternalMetadata.headerCount(metadata);
    out.writeInt32NoTag(count);
    if (count > 0) {
      for (byte[] nameOrValue : InternalMetadata.serialize(metadata)) {
        out.writeByteArrayNoTag(nameOrValue);
      }
    }
  }

  private static Metadata readMetadata(CodedInputStream in) throws IOException {
    byte[][] namesAndValues = new byte[2 * in.readInt32()][];
    for (int i = 0; i < namesAndValues.length; i++) {
      namesAndValues[i] = in.readByteArray();
    }
    return InternalMetadata.newMetadata(namesAndValues);
  }

  /** An address in another process, such as an in-process one, would mean nothing. */
  private static void writePeer(@Nullable SocketAddress peer, CodedOutputStream out)
      throws IOException {
    if (peer instanceof InetSocketAddress inet && !inet.isUnresolved()) {
      out.writeByteArrayNoTag(inet.getAddress().getAddress());
      out.writeInt32NoTag(inet.getPort());
    } else {
      out.writeBytesNoTag(ByteString.EMPTY);
    }
  }

  private static @Nullable SocketAddress readPeer(CodedInputStream in) throws IOException {
    byte[] address = in.readByteArray();
    return address.length == 0
        ? null
        : new InetSocketAddress(InetAddress.getByAddress(address), in.readInt32());
  }
}
