package dev.understudy.server.http;

import io.grpc.netty.shaded.io.netty.channel.Channel;
import io.grpc.netty.shaded.io.netty.channel.ChannelFuture;
import java.util.List;

/** What differs between HTTP/1.1 and HTTP/2, for one request. For the transport thread only. */
interface Wire {
  Channel connection();

  /** Tells a client that has asked to go on with its body. */
  void sendContinue();

  void sendHead(int status, List<Header> headers, boolean streamed);

  ChannelFuture sendData(byte[] bytes, boolean last);

  void flush();

  void setReading(boolean reading);

  /** Both directions are complete. */
  void finished();

  /** Gives the request up, sparing the connection where the protocol can. */
  void reset();

  /** Ends the connection once the requests that it has taken are answered. */
  void goAway();

  /** Stops a client that goes on sending long after it has had its whole response. */
  void stopClient();

  /** Closes the socket below HTTP/2 and TLS, which would otherwise say goodbye. */
  @SuppressWarnings("FutureReturnValueIgnored") // A failure to close leaves nothing to do.
  default void disconnect() {
    if (connection().isOpen()) {
      connection().pipeline().firstContext().close();
    }
  }
}
