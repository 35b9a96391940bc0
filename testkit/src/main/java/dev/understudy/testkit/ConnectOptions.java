package dev.understudy.testkit;

import static java.util.Objects.requireNonNull;

import dev.understudy.client.Target;
import java.net.http.HttpClient;
import org.jspecify.annotations.Nullable;

/** How {@link Understudy#connect(String, Consumer)} reaches a server. */
public final class ConnectOptions {
  @Nullable String token;
  @Nullable Target grpc;
  @Nullable HttpClient httpClient;

  ConnectOptions() {}

  /** The server's {@code --admin-token}. */
  public ConnectOptions token(String token) {
    if (!token.strip().matches("[!-~]+")) {
      throw new IllegalArgumentException("this is not a token; use printable ASCII without spaces");
    }
    this.token = token.strip();
    return this;
  }

  /**
   * Where channels connect, and how: for a mapped port, a load balancer or a private certificate.
   * The default is the URL's host, at the port that the server says it listens on.
   */
  public ConnectOptions grpc(Target target) {
    this.grpc = requireNonNull(target, "target");
    return this;
  }

  /** The client for the admin API, such as one that trusts a private certificate. */
  public ConnectOptions httpClient(HttpClient client) {
    this.httpClient = requireNonNull(client, "client");
    return this;
  }
}
