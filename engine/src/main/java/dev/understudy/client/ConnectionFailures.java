package dev.understudy.client;

import com.google.common.base.Throwables;
import io.grpc.Status;
import java.net.UnknownHostException;
import java.util.List;
import java.util.stream.Collectors;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** Puts the usual reasons for not reaching a server into plain words. */
final class ConnectionFailures {
  private ConnectionFailures() {}

  /** A target that has {@code answered} before is known to agree about TLS. */
  static @Nullable String explain(Target target, Status status, boolean answered) {
    Throwable cause = status.getCause();
    List<Throwable> causes = cause == null ? List.of() : Throwables.getCausalChain(cause);
    // Netty and the JDK tell most of these apart only in their messages.
    String text = causes.stream().map(Throwable::toString).collect(Collectors.joining("\n"));
    if (causes.stream().anyMatch(UnknownHostException.class::isInstance)) {
      return "the host of " + target + " is not known; check its spelling";
    }
    if (text.contains("Connection refused") || text.contains("No such file")) {
      return "nothing is listening on "
          + target
          + "; start the server, or check the "
          + (target.isSocket() ? "path" : "port");
    }
    if (text.contains("NotSslRecordException") || text.contains("Unrecognized SSL message")) {
      return target + " speaks plaintext, not TLS; connect without TLS";
    }
    if (text.contains("unable to find valid certification path")
        || text.contains("does not chain with any")) {
      return "the certificate of " + target + " is not trusted; give the authority that signed it";
    }
    if (text.contains("No subject alternative") || text.contains("No name matching")) {
      return "the certificate of " + target + " is for another name; give that as the authority";
    }
    if (text.contains("certificate_required") || text.contains("bad_certificate")) {
      return target + " wants a client certificate from an authority that it trusts; give one";
    }
    if (causes.stream().anyMatch(SSLException.class::isInstance)) {
      return "TLS with " + target + " failed: " + causes.get(causes.size() - 1).getMessage();
    }
    if (text.contains("First received frame was not SETTINGS")) {
      return target
          + (text.contains("1503")
              ? " speaks TLS, not plaintext; " + useTls(target)
              : " does not speak HTTP/2; check that this is the gRPC port");
    }
    if (!hungUp(status, text)) {
      return null;
    }
    return target + " closed the connection" + (answered ? "" : "; " + guess(target));
  }

  private static boolean hungUp(Status status, String causes) {
    String description = String.valueOf(status.getDescription());
    return status.getCode() == Status.Code.UNAVAILABLE
        && (description.startsWith("Network closed for unknown reason")
            || description.startsWith("Connection closed while performing")
            || causes.contains("ClosedChannelException")
            || causes.contains("Connection reset")
            || causes.contains("Broken pipe"));
  }

  private static String guess(Target target) {
    return target.usesTls()
        ? "it may speak plaintext, or want a client certificate"
        : "if it speaks TLS, " + useTls(target);
  }

  private static String useTls(Target target) {
    return target.isSocket()
        ? "give the authority that signed its certificate"
        : "use grpcs://" + target;
  }
}
