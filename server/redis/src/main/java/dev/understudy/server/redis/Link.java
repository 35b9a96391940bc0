package dev.understudy.server.redis;

import com.google.common.base.Throwables;
import dev.understudy.grpc.Pem;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import java.util.function.Consumer;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocketFactory;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;
import redis.clients.jedis.Connection;
import redis.clients.jedis.DefaultJedisClientConfig;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.JedisClientConfig;
import redis.clients.jedis.exceptions.JedisDataException;

/** How to reach Redis, and whether it can be reached now. Safe from any thread. */
final class Link {
  /** The version of the keys, the values and the messages between replicas. */
  static final String FORMAT = "1";

  private static final int TIMEOUT_MILLIS = 5000;

  final RedisAddress address;
  private final JedisClientConfig config;
  private Consumer<String> log = unheard -> {};
  private volatile @Nullable String trouble;
  private volatile int outages;

  Link(RedisAddress address) throws IOException {
    this.address = address;
    DefaultJedisClientConfig.Builder builder =
        DefaultJedisClientConfig.builder()
            .timeoutMillis(TIMEOUT_MILLIS)
            .user(address.user())
            .password(address.password())
            .database(address.database());
    if (address.tls()) {
      // Without this, the certificate of any host would do.
      SSLParameters parameters = new SSLParameters();
      parameters.setEndpointIdentificationAlgorithm("HTTPS");
      builder.ssl(true).sslParameters(parameters);
    }
    if (address.authorities() != null) {
      builder.sslSocketFactory(trusting(address.authorities()));
    }
    config = builder.build();
  }

  Connection connect() {
    return new Connection(new HostAndPort(address.host(), address.port()), config);
  }

  /** Closes a connection, whatever state it is in. */
  static void hangUp(@Nullable Connection connection) {
    try {
      if (connection != null) {
        connection.forceDisconnect();
      }
    } catch (IOException e) {
      // It is of no more use either way.
    }
  }

  /** Logs outages from now on. One during start-up is reported by the failure to start. */
  synchronized void reportTo(Consumer<String> log) {
    this.log = log;
  }

  /** Why Redis is taken to be down, or null. */
  @Nullable String trouble() {
    return trouble;
  }

  /** Changes with each outage, after which no older connection or copy of data is to be trusted. */
  int outages() {
    return outages;
  }

  /** Reports a failure of something that began when there had been so many outages. */
  synchronized void failed(int outagesThen, RuntimeException failure) {
    if (outagesThen == outages) {
      String why = String.valueOf(explain(failure).getDescription());
      if (trouble == null) {
        log.accept(why);
      }
      trouble = why;
      outages = outagesThen + 1;
    }
  }

  synchronized void worked(int outagesThen) {
    if (outagesThen == outages && trouble != null) {
      trouble = null;
      log.accept("Redis at " + address + " is back");
    }
  }

  /** A status that is fit to end a call with. */
  Status explain(RuntimeException failure) {
    if (failure instanceof StatusRuntimeException known) {
      return known.getStatus();
    }
    String message = String.valueOf(failure.getMessage());
    String redis = "Redis at " + address;
    if (!(failure instanceof JedisDataException)) {
      Throwable[] suppressed = failure.getSuppressed();
      Throwable cause = Throwables.getRootCause(suppressed.length > 0 ? suppressed[0] : failure);
      return Status.UNAVAILABLE.withDescription(
          redis + " cannot be reached: " + cause.getMessage());
    }
    String rest = message.substring(message.indexOf(' ') + 1);
    return switch (message.substring(0, Math.max(0, message.indexOf(' ')))) {
      case "FULL" -> Status.RESOURCE_EXHAUSTED.withDescription(rest);
      case "OOM" -> Status.RESOURCE_EXHAUSTED.withDescription(redis + " is out of memory");
      case "NOAUTH", "WRONGPASS" ->
          Status.UNAVAILABLE.withDescription(
              redis + " wants another password; give it as redis://:PASSWORD@HOST");
      case "FORMAT" ->
          Status.UNAVAILABLE.withDescription(
              "%s holds data of format %s under \"%s\", and this version knows only format %s; upgrade, or choose another ?prefix="
                  .formatted(redis, rest, address.prefix(), FORMAT));
      default -> Status.UNAVAILABLE.withDescription(redis + " refused a command: " + message);
    };
  }

  private static SSLSocketFactory trusting(Path authorities) throws IOException {
    try {
      KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
      store.load(null, null);
      for (X509Certificate certificate : Pem.certificates(authorities)) {
        store.setCertificateEntry("authority " + store.size(), certificate);
      }
      TrustManagerFactory trust =
          TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
      trust.init(store);
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(null, trust.getTrustManagers(), null);
      return context.getSocketFactory();
    } catch (GeneralSecurityException e) {
      throw new IOException("cannot trust " + authorities + ": " + e.getMessage(), e);
    }
  }
}
