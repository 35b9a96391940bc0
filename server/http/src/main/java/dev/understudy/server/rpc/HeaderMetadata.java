package dev.understudy.server.rpc;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.google.common.base.Splitter;
import dev.understudy.call.MetadataValues;
import dev.understudy.server.http.Header;
import dev.understudy.server.http.Request;
import dev.understudy.server.http.Response;
import io.grpc.Deadline;
import io.grpc.InternalMetadata;
import io.grpc.Metadata;
import io.grpc.StatusException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Carries metadata to and from HTTP headers. */
final class HeaderMetadata {
  static final String DETAILS = "grpc-status-details-bin";

  /** These describe one hop or one body, beyond those that gRPC itself reserves. */
  private static final Set<String> OF_THE_TRANSPORT =
      Set.of(
          "accept-encoding",
          "connect-accept-encoding",
          "connect-content-encoding",
          "connect-protocol-version",
          "connect-timeout-ms",
          "content-encoding",
          "expect",
          "http2-settings",
          Request.ADMIN_TOKEN);

  private static final Pattern GRPC_TIMEOUT = Pattern.compile("(\\d{1,8})([HMSmun])");
  private static final Pattern CONNECT_TIMEOUT = Pattern.compile("\\d{1,10}");

  private HeaderMetadata() {}

  static Metadata read(Request request) throws StatusException {
    return read(request.headers());
  }

  /** For the journal of a request that is refused, and may have binary values that are wrong. */
  static Metadata readText(Request request) {
    try {
      return read(
          request.headers().stream()
              .filter(each -> !MetadataValues.isBinary(each.name()))
              .toList());
    } catch (StatusException e) {
      throw new AssertionError("only binary values can be wrong", e);
    }
  }

  private static Metadata read(List<Header> headers) throws StatusException {
    List<byte[]> namesAndValues = new ArrayList<>();
    for (Header header : headers) {
      String name = header.name();
      if (isOfTheTransport(name) && !name.equals("content-type")) {
        continue;
      }
      if (!MetadataValues.isBinary(name)) {
        namesAndValues.add(name.getBytes(ISO_8859_1));
        namesAndValues.add(header.value().getBytes(ISO_8859_1));
        continue;
      }
      for (String value : Splitter.on(',').trimResults().split(header.value())) {
        namesAndValues.add(name.getBytes(ISO_8859_1));
        try {
          namesAndValues.add(MetadataValues.decodeBinary(name, value));
        } catch (IllegalArgumentException e) {
          throw Refusals.malformed(String.valueOf(e.getMessage()));
        }
      }
    }
    // Metadata's public writers throw on names that HTTP allows and gRPC does not.
    return InternalMetadata.newMetadata(namesAndValues.toArray(byte[][]::new));
  }

  /** The deadline that either protocol's header sets, or null. */
  static @Nullable Deadline deadline(Request request) throws StatusException {
    String millis = request.header("connect-timeout-ms");
    if (millis != null) {
      if (!CONNECT_TIMEOUT.matcher(millis).matches()) {
        throw Refusals.malformed("connect-timeout-ms is \"" + millis + "\"; use up to 10 digits");
      }
      return Deadline.after(Long.parseLong(millis), TimeUnit.MILLISECONDS);
    }
    String timeout = request.header("grpc-timeout");
    if (timeout == null) {
      return null;
    }
    Matcher parts = GRPC_TIMEOUT.matcher(timeout);
    if (!parts.matches()) {
      throw Refusals.malformed(
          "grpc-timeout is \"" + timeout + "\"; use up to 8 digits and a unit, as in 500m or 2S");
    }
    TimeUnit unit =
        switch (parts.group(2)) {
          case "H" -> TimeUnit.HOURS;
          case "M" -> TimeUnit.MINUTES;
          case "S" -> TimeUnit.SECONDS;
          case "m" -> TimeUnit.MILLISECONDS;
          case "u" -> TimeUnit.MICROSECONDS;
          default -> TimeUnit.NANOSECONDS;
        };
    return Deadline.after(Long.parseLong(parts.group(1)), unit);
  }

  /** What can be sent of response metadata. Like gRPC, this leaves out unprintable values. */
  static Map<String, List<String>> sendable(Metadata metadata) {
    Map<String, List<String>> values = MetadataValues.toMap(metadata);
    // A recorded or forwarded reply may carry another server's CORS headers, and two sets fail.
    values.keySet().removeIf(name -> isOfTheTransport(name) || name.startsWith("access-control-"));
    values.forEach(
        (name, list) -> {
          list.removeIf(value -> !Response.isHeaderValue(value));
          if (MetadataValues.isBinary(name)) {
            list.replaceAll(value -> value.replace("=", ""));
          }
        });
    return values;
  }

  /** Adds metadata as headers. Error details are left out, since bodies have a place for them. */
  static void write(Metadata metadata, String prefix, Response response) {
    Map<String, List<String>> values = sendable(metadata);
    values.remove(DETAILS);
    values.forEach((name, list) -> list.forEach(value -> response.header(prefix + name, value)));
  }

  private static boolean isOfTheTransport(String name) {
    return MetadataValues.isReserved(name) || OF_THE_TRANSPORT.contains(name);
  }
}
