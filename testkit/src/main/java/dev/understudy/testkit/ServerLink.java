package dev.understudy.testkit;

import dev.understudy.stubs.control.Control;
import io.grpc.ClientInterceptor;
import io.grpc.ManagedChannel;
import java.util.List;

/** The way to a server, in this JVM or elsewhere. Safe from any thread. */
interface ServerLink {
  Control control();

  /** What a client connects to: {@code host:port}, or the name of an in-process server. */
  String target();

  /** Throws IllegalStateException if there is none. */
  int port();

  /** Throws IllegalStateException if there is none. */
  String httpUrl();

  /** A new channel, which is the caller's to shut down. */
  ManagedChannel openChannel(List<ClientInterceptor> interceptors);

  /** Releases what this holds. Called once. */
  void close();
}
