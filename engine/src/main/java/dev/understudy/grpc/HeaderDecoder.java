package dev.understudy.grpc;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Ascii;
import com.google.common.base.Splitter;
import dev.understudy.call.MetadataValues;
import io.grpc.Metadata;
import io.grpc.Status;
import io.grpc.netty.shaded.io.netty.buffer.ByteBuf;
import io.grpc.netty.shaded.io.netty.handler.codec.http2.DefaultHttp2ConnectionDecoder;
import io.grpc.netty.shaded.io.netty.handler.codec.http2.DefaultHttp2FrameReader;
import io.grpc.netty.shaded.io.netty.handler.codec.http2.DefaultHttp2Headers;
import io.grpc.netty.shaded.io.netty.handler.codec.http2.DefaultHttp2HeadersDecoder;
import io.grpc.netty.shaded.io.netty.handler.codec.http2.Http2ConnectionDecoder;
import io.grpc.netty.shaded.io.netty.handler.codec.http2.Http2Exception;
import io.grpc.netty.shaded.io.netty.handler.codec.http2.Http2Headers;
import io.grpc.netty.shaded.io.netty.handler.codec.http2.Http2HeadersDecoder;
import io.grpc.netty.shaded.io.netty.handler.codec.http2.Http2InboundFrameLogger;
import io.grpc.netty.shaded.io.netty.util.AsciiString;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.Base64;
import org.jspecify.annotations.Nullable;

/**
 * Reads a connection's request headers for grpc-java. Left to itself, that drops the connection for
 * a space in a list of binary values, and fails a call without a word for other small mistakes.
 * This mends the first, and holds back a header that is wrong so that its call can be refused by
 * name.
 */
final class HeaderDecoder extends DefaultHttp2HeadersDecoder {
  interface Listener {
    void refused(int stream, Http2Headers readSoFar, Http2Exception cause);
  }

  private static final AsciiString BINARY = AsciiString.of(Metadata.BINARY_HEADER_SUFFIX);
  private static final AsciiString TIMEOUT = AsciiString.of("grpc-timeout");
  private static final AsciiString ENCODING = AsciiString.of("grpc-encoding");

  private final Http2HeadersDecoder original;
  private final Method newHeaders;
  private final Listener failures;
  private final Http2Headers sink = new Sink();
  private @Nullable Http2Headers headers;
  private @Nullable Status mistake;

  private HeaderDecoder(Http2HeadersDecoder original, Listener failures)
      throws NoSuchMethodException {
    super(true, original.configuration().maxHeaderListSize());
    this.original = original;
    this.failures = failures;
    // It makes the kind of headers that grpc-java reads fastest.
    this.newHeaders = DefaultHttp2HeadersDecoder.class.getDeclaredMethod("newHeaders");
    newHeaders.setAccessible(true);
  }

  /**
   * Takes the place of a connection's decoder, before its first headers. grpc-java has no way to
   * ask for that, so it is done by reflection; where that is forbidden, this gives null.
   *
   * @param failures told of headers that HTTP/2 itself refuses, with those that had been read
   */
  static @Nullable HeaderDecoder install(Http2ConnectionDecoder connection, Listener failures) {
    try {
      Object logging = field(DefaultHttp2ConnectionDecoder.class, "frameReader").get(connection);
      Object reader = field(Http2InboundFrameLogger.class, "reader").get(logging);
      Field slot = field(DefaultHttp2FrameReader.class, "headersDecoder");
      HeaderDecoder decoder = new HeaderDecoder((Http2HeadersDecoder) slot.get(reader), failures);
      slot.set(reader, decoder);
      return decoder;
    } catch (ReflectiveOperationException | RuntimeException otherRelease) {
      return null;
    }
  }

  /** Why the call whose headers were read last must be refused, or null. */
  @Nullable Status mistake() {
    return mistake;
  }

  @Override
  public Http2Headers decodeHeaders(int stream, ByteBuf block) throws Http2Exception {
    Http2Headers read = freshHeaders();
    headers = read;
    mistake = null;
    try {
      super.decodeHeaders(stream, block);
      return read;
    } catch (Http2Exception refused) {
      failures.refused(stream, read, refused);
      throw refused;
    } finally {
      headers = null;
    }
  }

  /** Past this the connection is dropped. Netty's own is only a quarter over a call's limit. */
  @Override
  public long maxHeaderListSizeGoAway() {
    return 1 << 20;
  }

  @Override
  protected Http2Headers newHeaders() {
    return sink;
  }

  private Http2Headers freshHeaders() {
    try {
      return (Http2Headers) newHeaders.invoke(original);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("grpc-java's headers cannot be made", e);
    }
  }

  private void take(AsciiString name, AsciiString value, Http2Headers into) {
    if (name.endsWith(BINARY)) {
      takeBinary(name, value, into);
    } else if (name.equals(TIMEOUT) && !isTimeout(value)) {
      mistake =
          refusal(Status.INTERNAL, name, value, "use up to 8 digits and a unit, as in 500m or 2S");
    } else if (name.equals(ENCODING)
        && GrpcServer.DECOMPRESSORS.lookupDecompressor(value.toString()) == null) {
      mistake = refusal(Status.UNIMPLEMENTED, name, value, "use gzip, deflate or identity");
    } else {
      into.add(name, value);
    }
  }

  private void takeBinary(AsciiString name, AsciiString values, Http2Headers into) {
    for (String value : Splitter.on(',').trimResults().split(values.toString())) {
      try {
        byte[] bytes = MetadataValues.decodeBinary(name.toString(), value);
        into.add(name, new AsciiString(Base64.getEncoder().encode(bytes), false));
      } catch (IllegalArgumentException notBase64) {
        mistake =
            Status.INTERNAL.withDescription(
                Ascii.truncate(String.valueOf(notBase64.getMessage()), 300, "..."));
      }
    }
  }

  private static boolean isTimeout(AsciiString value) {
    int digits = value.length() - 1;
    for (int i = 0; i < digits; i++) {
      if (value.charAt(i) < '0' || value.charAt(i) > '9') {
        return false;
      }
    }
    return digits >= 1 && digits <= 8 && "HMSmun".indexOf(value.charAt(digits)) >= 0;
  }

  private static Status refusal(Status status, AsciiString name, AsciiString value, String advice) {
    return status.withDescription(
        name + " is \"" + Ascii.truncate(value, 100, "...") + "\"; " + advice);
  }

  private static Field field(Class<?> owner, String name) throws NoSuchFieldException {
    Field field = owner.getDeclaredField(name);
    field.setAccessible(true);
    return field;
  }

  /** HPACK only ever adds to it. */
  private final class Sink extends DefaultHttp2Headers {
    @Override
    public Http2Headers add(CharSequence name, CharSequence value) {
      take(AsciiString.of(name), AsciiString.of(value), requireNonNull(headers));
      return this;
    }
  }
}
