package dev.understudy.server.http;

import static java.util.Objects.requireNonNullElse;

import com.google.common.primitives.Longs;
import dev.understudy.input.Urls;
import io.grpc.netty.shaded.io.netty.handler.ssl.SslHandler;
import java.io.ByteArrayOutputStream;
import java.net.SocketAddress;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import javax.net.ssl.SSLSession;
import org.jspecify.annotations.Nullable;

/** A request. Its head may be read on any thread; its body only on the transport thread. */
public final class Request {
  /** Takes a body as it arrives, on the transport thread. */
  public interface BodyReader {
    /** The next bytes. The array belongs to the reader. */
    void onData(byte[] bytes);

    /** The body is complete. */
    void onEnd();
  }

  /** Carries the admin token on a call, whose {@code authorization} is its handler's. */
  public static final String ADMIN_TOKEN = "x-understudy-admin-token";

  private final Wire wire;
  private final String method;
  private final String path;
  private final String query;
  private final List<Header> headers;
  @Nullable BodyReader reader;

  Request(Wire wire, String method, String target, List<Header> headers) {
    int question = target.indexOf('?');
    this.wire = wire;
    this.method = method;
    this.path = question < 0 ? target : target.substring(0, question);
    this.query = question < 0 ? "" : target.substring(question + 1);
    this.headers = Collections.unmodifiableList(headers);
  }

  /** Such as {@code GET}. */
  public String method() {
    return method;
  }

  /** The path as sent, without the query. {@link Urls#decode} decodes its segments. */
  public String path() {
    return path;
  }

  /** The query's parameters, decoded and in order. */
  public List<Urls.Parameter> parameters() {
    return Urls.parameters(query);
  }

  /** The first value of a query parameter, or null. */
  public @Nullable String parameter(String name) {
    for (Urls.Parameter parameter : parameters()) {
      if (parameter.name().equals(name)) {
        return parameter.value().toStringUtf8();
      }
    }
    return null;
  }

  /** Every header, in order. HTTP/2's {@code :authority} is here as {@code host}. */
  public List<Header> headers() {
    return headers;
  }

  /** The first value of a header, named in lower case, or null. */
  public @Nullable String header(String name) {
    for (Header header : headers) {
      if (header.name().equals(name)) {
        return header.value();
      }
    }
    return null;
  }

  /** The content type in lower case and without parameters; empty if there is none. */
  public String mediaType() {
    String type = requireNonNullElse(header("content-type"), "");
    int semicolon = type.indexOf(';');
    return (semicolon < 0 ? type : type.substring(0, semicolon)).strip().toLowerCase(Locale.ROOT);
  }

  /** The length that the client announced for the body, or -1. */
  public long contentLength() {
    Long length = Longs.tryParse(requireNonNullElse(header("content-length"), ""));
    return length == null ? -1 : length;
  }

  /** The client's address. */
  public SocketAddress remoteAddress() {
    return wire.connection().remoteAddress();
  }

  /** The address that the client reached. */
  public SocketAddress localAddress() {
    return wire.connection().localAddress();
  }

  /** The TLS session, or null in plaintext. */
  public @Nullable SSLSession tlsSession() {
    SslHandler tls = wire.connection().pipeline().get(SslHandler.class);
    return tls == null ? null : tls.engine().getSession();
  }

  /** Asks for the body piece by piece. Nothing more is delivered once the response has ended. */
  public void read(BodyReader reader) {
    this.reader = reader;
  }

  /** Stops or resumes reading from the client. A little more may arrive after a stop. */
  public void setReading(boolean reading) {
    wire.setReading(reading);
  }

  /** How much more the transport may take in once reading has stopped. */
  public int heldWhilePaused() {
    return wire instanceof Http2Request ? Http2Request.STREAM_WINDOW : 0;
  }

  /** Asks for the whole body. One of the two callbacks runs, unless the client goes away. */
  public void readAll(int maxBytes, Consumer<byte[]> onBody, Runnable onTooLarge) {
    if (contentLength() > maxBytes) {
      onTooLarge.run();
      return;
    }
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    read(
        new BodyReader() {
          @Override
          public void onData(byte[] bytes) {
            if (bytes.length > maxBytes - body.size()) {
              reader = null;
              onTooLarge.run();
            } else {
              body.writeBytes(bytes);
            }
          }

          @Override
          public void onEnd() {
            onBody.accept(body.toByteArray());
          }
        });
  }
}
