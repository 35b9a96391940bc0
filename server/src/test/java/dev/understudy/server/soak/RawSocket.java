package dev.understudy.server.soak;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** A connection to the server that speaks HTTP by hand, so that it can stop anywhere. */
final class RawSocket implements AutoCloseable {
  private static final int DATA = 0;
  private static final int HEADERS = 1;
  private static final int SETTINGS = 4;
  private static final int MAX_FRAME = 16 << 10;

  private final Socket socket = new Socket();

  RawSocket(int port) throws IOException {
    socket.setReceiveBufferSize(4096);
    socket.setSoTimeout(60_000);
    socket.setTcpNoDelay(true);
    socket.connect(new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
  }

  /** Begins an HTTP/1.1 request. Each header is a whole line. */
  RawSocket http1(String methodAndPath, String... headers) throws IOException {
    StringBuilder head = new StringBuilder(methodAndPath + " HTTP/1.1\r\nhost: 127.0.0.1\r\n");
    Arrays.stream(headers).forEach(header -> head.append(header).append("\r\n"));
    return send((head + "\r\n").getBytes(ISO_8859_1));
  }

  /** Calls a method over HTTP/1.1, and gives the status and the body. */
  String post(String method, String type, byte[] body, String... headers) throws IOException {
    String[] all = Arrays.copyOf(headers, headers.length + 3);
    all[headers.length] = "content-type: " + type;
    all[headers.length + 1] = "content-length: " + body.length;
    all[headers.length + 2] = "connection: close";
    String response = http1("POST /" + Caller.path(method), all).send(body).readAll();
    return response.substring(9, 13) + response.substring(response.indexOf("\r\n\r\n") + 4).strip();
  }

  /** Begins HTTP/2, and a call on its first stream. */
  RawSocket http2(String method, String type, String scope) throws IOException {
    send("PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n".getBytes(ISO_8859_1));
    frame(SETTINGS, 0, 0, new byte[0]);
    ByteArrayOutputStream block = new ByteArrayOutputStream();
    String[] words = {
      ":method",
      "POST",
      ":scheme",
      "http",
      ":authority",
      "127.0.0.1",
      ":path",
      "/" + Caller.path(method),
      "te",
      "trailers",
      "content-type",
      type,
      "x-understudy-scope",
      scope
    };
    for (int i = 0; i < words.length; i++) {
      // HPACK's plainest form: a zero, then the name and the value, each after its length.
      block.writeBytes(i % 2 == 0 ? new byte[1] : new byte[0]);
      block.write(words[i].length());
      block.writeBytes(words[i].getBytes(ISO_8859_1));
    }
    return frame(HEADERS, 4, 1, block.toByteArray());
  }

  /** Sends part of the body of the HTTP/2 call; under 64 KiB in all, which needs no permission. */
  RawSocket data(byte[] bytes, boolean last) throws IOException {
    for (int from = 0; from < bytes.length; from += MAX_FRAME) {
      int to = Math.min(bytes.length, from + MAX_FRAME);
      frame(DATA, last && to == bytes.length ? 1 : 0, 1, Arrays.copyOfRange(bytes, from, to));
    }
    return this;
  }

  RawSocket send(byte[] bytes) throws IOException {
    socket.getOutputStream().write(bytes);
    return this;
  }

  /** Waits for the server's first byte; false if it closed the connection instead. */
  boolean hears() throws IOException {
    return socket.getInputStream().read() >= 0;
  }

  String readAll() throws IOException {
    return new String(socket.getInputStream().readAllBytes(), ISO_8859_1);
  }

  /** Makes the closing a reset, as when a process dies. */
  void resetOnClose() throws IOException {
    socket.setSoLinger(true, 0);
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }

  private RawSocket frame(int type, int flags, int stream, byte[] payload) throws IOException {
    return send(
        ByteBuffer.allocate(9 + payload.length)
            .putInt(payload.length << 8 | type)
            .put((byte) flags)
            .putInt(stream)
            .put(payload)
            .array());
  }
}
