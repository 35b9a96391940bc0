package dev.understudy.server.http;

import dev.understudy.engine.Engine;
import io.grpc.netty.shaded.io.netty.buffer.Unpooled;
import io.grpc.netty.shaded.io.netty.channel.Channel;
import io.grpc.netty.shaded.io.netty.channel.ChannelFuture;
import io.grpc.netty.shaded.io.netty.channel.ChannelHandlerContext;
import io.grpc.netty.shaded.io.netty.channel.ChannelInboundHandlerAdapter;
import io.grpc.netty.shaded.io.netty.channel.ChannelInitializer;
import io.grpc.netty.shaded.io.netty.handler.codec.http2.DefaultHttp2DataFrame;
import io.grpc.netty.shaded.io.netty.handler.codec.http2.DefaultHttp2GoAwayFrame;
import io.grpc.netty.shaded.io.netty.handler.codec.http2.DefaultHttp2Headers;
import io.grpc.netty.shaded.io.netty.handler.codec.http2.DefaultHttp2HeadersFrame;
import io.grpc.netty.shaded.io.netty.handler.codec.http2.DefaultHttp2ResetFrame;
import io.grpc.netty.shaded.io.netty.handler.codec.http2.DefaultHttp2WindowUpdateFrame;
import io.grpc.netty.shaded.io.netty.handler.codec.http2.Http2CodecUtil;
import io.grpc.netty.shaded.io.netty.handler.codec.http2.Http2DataFrame;
import io.grpc.netty.shaded.io.netty.handler.codec.http2.Http2Error;
import io.grpc.netty.shaded.io.netty.handler.codec.http2.Http2FrameCodecBuilder;
import io.grpc.netty.shaded.io.netty.handler.codec.http2.Http2Headers;
import io.grpc.netty.shaded.io.netty.handler.codec.http2.Http2HeadersFrame;
import io.grpc.netty.shaded.io.netty.handler.codec.http2.Http2MultiplexHandler;
import io.grpc.netty.shaded.io.netty.handler.codec.http2.Http2ResetFrame;
import io.grpc.netty.shaded.io.netty.handler.codec.http2.Http2Settings;
import io.grpc.netty.shaded.io.netty.util.ReferenceCountUtil;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Serves one stream of an HTTP/2 connection. */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write closes the stream.
final class Http2Request extends ChannelInboundHandlerAdapter implements Wire {
  private static final int MAX_STREAMS = 1000;
  static final int STREAM_WINDOW = Math.min(256 << 10, Engine.MAX_UNREAD_BYTES);

  /** More than all streams can hold, so that one which is not being read stalls no other. */
  private static final int CONNECTION_WINDOW = 1 << 30;

  private final Site site;
  private final Channel stream;
  private final Set<Http2Request> siblings;
  private @Nullable Transfer transfer;

  /** Kept until the next write, since a response without a body must end in its HEADERS frame. */
  private @Nullable Http2Headers unsentHead;

  private Http2Request(Site site, Channel stream, Set<Http2Request> siblings) {
    this.site = site;
    this.stream = stream;
    this.siblings = siblings;
  }

  static void install(Site site, Channel connection) {
    Http2Settings settings =
        new Http2Settings()
            .maxConcurrentStreams(MAX_STREAMS)
            .initialWindowSize(STREAM_WINDOW)
            .maxHeaderListSize(Site.MAX_HEAD_BYTES);
    Set<Http2Request> open = new HashSet<>();
    connection
        .pipeline()
        .addLast(
            withoutLimitOnResets(Http2FrameCodecBuilder.forServer().initialSettings(settings))
                .build(),
            new Http2MultiplexHandler(
                new ChannelInitializer<Channel>() {
                  @Override
                  protected void initChannel(Channel stream) {
                    Http2Request request = new Http2Request(site, stream, open);
                    open.add(request);
                    stream.pipeline().addLast(request);
                  }
                }),
            new ChannelInboundHandlerAdapter() {
              @Override
              public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
                // The codec answers its own errors, with the right frame.
                if (Http2CodecUtil.getEmbeddedHttp2Exception(cause) == null) {
                  Handshake.failed(connection, cause);
                }
              }
            });
    connection.writeAndFlush(new DefaultHttp2WindowUpdateFrame(CONNECTION_WINDOW));
    // Netty keeps a stream with unread data open, even when its connection has gone.
    connection.closeFuture().addListener(closed -> List.copyOf(open).forEach(Http2Request::gone));
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object frame) {
    try {
      if (frame instanceof Http2HeadersFrame head) {
        Transfer known = transfer == null ? begin(head.headers()) : transfer;
        if (head.isEndStream()) {
          known.onRequestEnd();
        }
      } else if (frame instanceof Http2DataFrame data && transfer != null) {
        transfer.onData(data.content());
        if (data.isEndStream()) {
          transfer.onRequestEnd();
        }
      }
    } finally {
      ReferenceCountUtil.release(frame);
    }
  }

  @Override
  public void userEventTriggered(ChannelHandlerContext context, Object event) {
    if (event instanceof Http2ResetFrame) {
      gone();
    }
    ReferenceCountUtil.release(event);
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    gone();
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    reset();
  }

  private Transfer begin(Http2Headers head) {
    List<Header> headers = new ArrayList<>();
    if (head.authority() != null) {
      headers.add(new Header("host", head.authority().toString()));
    }
    for (Map.Entry<CharSequence, CharSequence> header : head) {
      String name = header.getKey().toString();
      if (!name.startsWith(":")) {
        headers.add(new Header(name, header.getValue().toString()));
      }
    }
    transfer =
        new Transfer(
            site,
            this,
            Objects.toString(head.method(), ""),
            Objects.toString(head.path(), ""),
            headers);
    transfer.start();
    return transfer;
  }

  private void gone() {
    if (siblings.remove(this) && transfer != null) {
      transfer.close();
      // Lets go of unread data, after which the stream closes itself.
      transfer.execute(() -> setReading(true));
    }
  }

  @Override
  public Channel connection() {
    return stream.parent();
  }

  @Override
  public void sendContinue() {
    stream.writeAndFlush(new DefaultHttp2HeadersFrame(new DefaultHttp2Headers().status("100")));
  }

  @Override
  public void sendHead(int status, List<Header> headers, boolean streamed) {
    Http2Headers head = new DefaultHttp2Headers().status(Integer.toString(status));
    headers.forEach(header -> head.add(header.name(), header.value()));
    unsentHead = head;
  }

  @Override
  public ChannelFuture sendData(byte[] bytes, boolean last) {
    if (unsentHead != null && last && bytes.length == 0) {
      return writeHead(true);
    }
    if (unsentHead != null) {
      writeHead(false);
    }
    return stream.write(new DefaultHttp2DataFrame(Unpooled.wrappedBuffer(bytes), last));
  }

  @Override
  public void flush() {
    if (unsentHead != null) {
      writeHead(false);
    }
    stream.flush();
  }

  private ChannelFuture writeHead(boolean last) {
    Http2Headers head = unsentHead;
    unsentHead = null;
    return stream.write(new DefaultHttp2HeadersFrame(head, last));
  }

  @Override
  public void setReading(boolean reading) {
    stream.config().setAutoRead(reading);
  }

  @Override
  public void finished() {
    siblings.remove(this);
  }

  @Override
  public void reset() {
    // Closing a stream that is still open sends CANCEL.
    stream.close();
  }

  @Override
  public void goAway() {
    connection().writeAndFlush(new DefaultHttp2GoAwayFrame(Http2Error.NO_ERROR));
  }

  @Override
  public void stopClient() {
    stream.writeAndFlush(new DefaultHttp2ResetFrame(Http2Error.NO_ERROR));
  }

  /** A stand-in must not hang up on a test for cancelling or faulting many calls. */
  private static Http2FrameCodecBuilder withoutLimitOnResets(Http2FrameCodecBuilder codec) {
    codec.decoderEnforceMaxRstFramesPerWindow(0, 0);
    try {
      return codec.encoderEnforceMaxRstFramesPerWindow(0, 0);
    } catch (NoSuchMethodError e) {
      // The Netty in older grpc-java releases has no such limit.
      return codec;
    }
  }
}
