package dev.understudy.server.http;

import io.grpc.netty.shaded.io.netty.buffer.ByteBuf;
import io.grpc.netty.shaded.io.netty.buffer.Unpooled;
import io.grpc.netty.shaded.io.netty.channel.Channel;
import io.grpc.netty.shaded.io.netty.channel.ChannelFuture;
import io.grpc.netty.shaded.io.netty.channel.ChannelHandlerContext;
import io.grpc.netty.shaded.io.netty.channel.ChannelInboundHandlerAdapter;
import io.grpc.netty.shaded.io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.grpc.netty.shaded.io.netty.handler.codec.http.DefaultHttpContent;
import io.grpc.netty.shaded.io.netty.handler.codec.http.DefaultHttpRequest;
import io.grpc.netty.shaded.io.netty.handler.codec.http.DefaultHttpResponse;
import io.grpc.netty.shaded.io.netty.handler.codec.http.DefaultLastHttpContent;
import io.grpc.netty.shaded.io.netty.handler.codec.http.HttpContent;
import io.grpc.netty.shaded.io.netty.handler.codec.http.HttpMethod;
import io.grpc.netty.shaded.io.netty.handler.codec.http.HttpObject;
import io.grpc.netty.shaded.io.netty.handler.codec.http.HttpRequest;
import io.grpc.netty.shaded.io.netty.handler.codec.http.HttpRequestDecoder;
import io.grpc.netty.shaded.io.netty.handler.codec.http.HttpResponse;
import io.grpc.netty.shaded.io.netty.handler.codec.http.HttpResponseEncoder;
import io.grpc.netty.shaded.io.netty.handler.codec.http.HttpResponseStatus;
import io.grpc.netty.shaded.io.netty.handler.codec.http.HttpUtil;
import io.grpc.netty.shaded.io.netty.handler.codec.http.HttpVersion;
import io.grpc.netty.shaded.io.netty.handler.codec.http.LastHttpContent;
import io.grpc.netty.shaded.io.netty.handler.codec.http.TooLongHttpHeaderException;
import io.grpc.netty.shaded.io.netty.handler.codec.http.TooLongHttpLineException;
import io.grpc.netty.shaded.io.netty.util.ReferenceCountUtil;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Queue;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Serves HTTP/1.1: one request at a time, while pipelined ones wait. */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write closes the connection.
final class Http1Connection extends ChannelInboundHandlerAdapter implements Wire {
  private static final Pattern SCHEME_AND_HOST = Pattern.compile("^https?://[^/?]*");

  private final Site site;
  private final Channel channel;

  /** Holds at most what one read brought, since reading stops while anything is here. */
  private final Queue<HttpObject> backlog = new ArrayDeque<>();

  private @Nullable Transfer current;
  private boolean requestComplete;
  private boolean keepAlive;
  private boolean chunksAllowed;
  private boolean awaitsContinue;
  private boolean reading = true;
  private boolean working;

  private Http1Connection(Site site, Channel channel) {
    this.site = site;
    this.channel = channel;
  }

  static void install(Site site, Channel channel) {
    channel
        .pipeline()
        .addLast(
            new HttpRequestDecoder(Site.MAX_HEAD_BYTES, Site.MAX_HEAD_BYTES, 64 << 10),
            new HttpResponseEncoder(),
            new Http1Connection(site, channel));
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object message) {
    backlog.add((HttpObject) message);
    work();
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    backlog.forEach(ReferenceCountUtil::release);
    backlog.clear();
    if (current != null) {
      current.close();
    }
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    Handshake.failed(channel, cause);
  }

  private void work() {
    if (working) {
      return;
    }
    working = true;
    while (!backlog.isEmpty() && (current == null || !requestComplete)) {
      HttpObject next = backlog.remove();
      try {
        take(next);
      } finally {
        ReferenceCountUtil.release(next);
      }
    }
    working = false;
    setReading(reading);
  }

  private void take(HttpObject message) {
    if (message.decoderResult().isFailure()) {
      refuse(message);
    } else if (message instanceof HttpRequest request) {
      begin(site, request, request.method().name(), request.uri());
    } else if (message instanceof HttpContent content && current != null) {
      Transfer transfer = current;
      transfer.onData(content.content());
      if (content instanceof LastHttpContent) {
        requestComplete = true;
        transfer.onRequestEnd();
      }
    }
  }

  private static List<Header> headersOf(HttpRequest request) {
    List<Header> headers = new ArrayList<>();
    for (Map.Entry<String, String> header : request.headers()) {
      headers.add(new Header(header.getKey().toLowerCase(Locale.ROOT), header.getValue()));
    }
    return headers;
  }

  private void begin(Site answering, HttpRequest request, String method, String uri) {
    requestComplete = false;
    chunksAllowed = request.protocolVersion().equals(HttpVersion.HTTP_1_1);
    keepAlive = chunksAllowed && HttpUtil.isKeepAlive(request);
    awaitsContinue = HttpUtil.is100ContinueExpected(request);
    String target = uri.startsWith("/") ? uri : SCHEME_AND_HOST.matcher(uri).replaceFirst("");
    current = new Transfer(answering, this, method, target, headersOf(request));
    current.start();
  }

  private void refuse(HttpObject message) {
    Throwable cause = message.decoderResult().cause();
    if (current != null) {
      reset();
      return;
    }
    int status =
        cause instanceof TooLongHttpLineException
            ? 414
            : cause instanceof TooLongHttpHeaderException ? 431 : 400;
    String reason =
        status == 400
            ? "this is not a valid HTTP request"
            : (status == 414 ? "the URL is" : "the headers are")
                + " over the limit of "
                + Site.MAX_HEAD_BYTES
                + " bytes";
    if (status == 431 && message instanceof HttpRequest head) {
      site.route.tooLarge(
          new Request(this, head.method().name(), head.uri(), headersOf(head)), reason);
    }
    // As HTTP/1.0, so that the connection ends with the answer.
    begin(
        new Site((request, response) -> response.sendText(status, reason)),
        new DefaultHttpRequest(HttpVersion.HTTP_1_0, HttpMethod.GET, "/"),
        "GET",
        "/");
  }

  @Override
  public Channel connection() {
    return channel;
  }

  @Override
  public void sendContinue() {
    awaitsContinue = false;
    channel.writeAndFlush(
        new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.CONTINUE));
  }

  @Override
  public void sendHead(int status, List<Header> headers, boolean streamed) {
    HttpResponse head =
        new DefaultHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.valueOf(status));
    headers.forEach(header -> head.headers().add(header.name(), header.value()));
    if (streamed && chunksAllowed) {
      HttpUtil.setTransferEncodingChunked(head, true);
    }
    // A client that was never told to continue may or may not send its body.
    keepAlive &= !awaitsContinue;
    HttpUtil.setKeepAlive(head, keepAlive);
    channel.write(head);
  }

  @Override
  public ChannelFuture sendData(byte[] bytes, boolean last) {
    ByteBuf data = Unpooled.wrappedBuffer(bytes);
    return channel.write(last ? new DefaultLastHttpContent(data) : new DefaultHttpContent(data));
  }

  @Override
  public void flush() {
    channel.flush();
  }

  @Override
  public void setReading(boolean reading) {
    this.reading = reading;
    channel.config().setAutoRead(reading && backlog.isEmpty());
  }

  @Override
  public void finished() {
    if (keepAlive) {
      current = null;
      reading = true;
      work();
    } else {
      channel.close();
    }
  }

  @Override
  public void reset() {
    disconnect();
  }

  @Override
  public void goAway() {
    keepAlive = false;
  }

  @Override
  public void stopClient() {
    channel.close();
  }
}
