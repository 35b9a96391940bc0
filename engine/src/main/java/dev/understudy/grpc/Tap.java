package dev.understudy.grpc;

import com.google.common.base.Ascii;
import dev.understudy.engine.Engine;
import io.grpc.Attributes;
import io.grpc.Metadata;
import io.grpc.Status;
import io.grpc.internal.GrpcUtil;
import io.grpc.netty.shaded.io.netty.buffer.ByteBuf;
import io.grpc.netty.shaded.io.netty.buffer.Unpooled;
import io.grpc.netty.shaded.io.netty.channel.Channel;
import io.grpc.netty.shaded.io.netty.channel.ChannelHandlerContext;
import io.grpc.netty.shaded.io.netty.handler.codec.http2.Http2Connection;
import io.grpc.netty.shaded.io.netty.handler.codec.http2.Http2ConnectionHandler;
import io.grpc.netty.shaded.io.netty.handler.codec.http2.Http2Exception;
import io.grpc.netty.shaded.io.netty.handler.codec.http2.Http2FrameListenerDecorator;
import io.grpc.netty.shaded.io.netty.handler.codec.http2.Http2Headers;
import io.grpc.netty.shaded.io.netty.handler.codec.http2.Http2Stream;
import io.grpc.netty.shaded.io.netty.util.AsciiString;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Sees a connection's frames on their way to grpc-java, for what that keeps to itself: the calls
 * that it refuses, and the bytes that it holds unread. For the connection's own thread only.
 */
final class Tap extends Http2FrameListenerDecorator {
  static final Attributes.Key<Tap> KEY = Attributes.Key.create("tap");

  final Channel connection;
  private final Engine engine;
  private final Http2Connection http2;
  private final Http2Connection.PropertyKey watches;
  private final @Nullable HeaderDecoder decoder;

  /** The stream whose headers grpc-java is looking at, until it hands us their call. */
  private @Nullable Http2Stream opening;

  private Tap(Channel connection, Http2ConnectionHandler grpc, Engine engine) {
    super(grpc.decoder().frameListener());
    this.connection = connection;
    this.engine = engine;
    this.http2 = grpc.connection();
    this.watches = http2.newKey();
    this.decoder = HeaderDecoder.install(grpc.decoder(), this::unreadable);
  }

  /** For a connection that has agreed on HTTP/2, and has not yet had a call. */
  static Tap install(Channel connection, Engine engine) {
    Http2ConnectionHandler grpc = connection.pipeline().get(Http2ConnectionHandler.class);
    Tap tap = new Tap(connection, grpc, engine);
    grpc.decoder().frameListener(tap);
    return tap;
  }

  /** Hears that grpc-java has begun a call. Gives the reason to refuse it, or null. */
  @Nullable Status begun(StreamWatch watch) {
    if (opening != null) {
      opening.setProperty(watches, watch);
      opening = null;
    }
    return decoder == null ? null : decoder.mistake();
  }

  @Override
  public void onHeadersRead(
      ChannelHandlerContext context,
      int id,
      Http2Headers headers,
      int dependency,
      short weight,
      boolean exclusive,
      int padding,
      boolean last)
      throws Http2Exception {
    Http2Stream stream = http2.stream(id);
    if (stream.getProperty(watches) != null) {
      // Trailers mean nothing in a request, and grpc-java would take them for a second call.
      super.onDataRead(context, id, Unpooled.EMPTY_BUFFER, 0, last);
      return;
    }
    opening = stream;
    try {
      super.onHeadersRead(context, id, headers, dependency, weight, exclusive, padding, last);
    } finally {
      if (opening != null) {
        opening = null;
        journal(headers, Status.INTERNAL.withDescription(whyRefused(headers)));
      }
    }
  }

  @Override
  public int onDataRead(
      ChannelHandlerContext context, int id, ByteBuf data, int padding, boolean last)
      throws Http2Exception {
    Http2Stream stream = http2.stream(id);
    StreamWatch watch = stream == null ? null : stream.getProperty(watches);
    if (watch == null) {
      return super.onDataRead(context, id, data, padding, last);
    }
    watch.arrived(data.readableBytes());
    int consumed = super.onDataRead(context, id, data, padding, last);
    watch.report();
    return consumed;
  }

  private static String whyRefused(Http2Headers headers) {
    CharSequence type = headers.get(AsciiString.of("content-type"));
    if (type == null || !GrpcUtil.isGrpcContentType(type.toString())) {
      return "the content type is "
          + (type == null ? "missing" : "\"" + Ascii.truncate(type, 100, "...") + "\"")
          + "; this port takes application/grpc, and the HTTP port takes gRPC-Web, Connect and REST";
    }
    return "POST".contentEquals(String.valueOf(headers.method()))
        ? "the request's headers are not those of a gRPC call"
        : "a gRPC call must be a POST";
  }

  private void unreadable(int stream, Http2Headers read, Http2Exception refusal) {
    if (http2.streamMayHaveExisted(stream)) {
      return;
    }
    journal(
        read,
        refusal instanceof Http2Exception.HeaderListSizeException
            ? Status.RESOURCE_EXHAUSTED.withDescription(
                "the request's metadata is over the limit of "
                    + NettyListener.MAX_METADATA_SIZE
                    + " bytes")
            : Status.INTERNAL.withDescription(
                "the request's headers are not valid HTTP/2: "
                    + Ascii.truncate(String.valueOf(refusal.getMessage()), 300, "...")));
  }

  private void journal(Http2Headers headers, Status status) {
    // Older grpc-java releases cannot list their headers, and a verdict needs only the scope.
    Metadata metadata = new Metadata();
    for (Metadata.Key<String> key : engine.routes().scopeKeys()) {
      CharSequence scope = headers.get(AsciiString.of(key.name()));
      if (scope != null) {
        metadata.put(key, scope.toString());
      }
    }
    String path = Objects.toString(headers.path(), "");
    engine.refused(
        path.startsWith("/") ? path.substring(1) : path,
        GrpcExchange.PROTOCOL,
        metadata,
        connection.remoteAddress(),
        status);
  }
}
