package dev.understudy.proxy;

import dev.understudy.call.MetadataValues;
import io.grpc.Metadata;
import java.util.ArrayList;
import java.util.List;

/** Recognises the metadata that must not be written down. */
final class Credentials {
  /** A shorter one would be found by chance in values that have nothing to do with it. */
  private static final int MIN_LENGTH = 8;

  private final List<String> sent = new ArrayList<>();

  Credentials(Metadata request) {
    MetadataValues.toMap(request)
        .forEach(
            (name, values) -> {
              if (MetadataValues.isCredential(name)) {
                // What follows a scheme, such as Bearer, may be echoed without it.
                values.forEach(value -> sent.add(value.substring(value.indexOf(' ') + 1)));
              }
            });
  }

  /** Whether a response header is named like a credential, or echoes one of the request's. */
  boolean include(String name, String value) {
    return MetadataValues.isCredential(name)
        || sent.stream()
            .anyMatch(
                secret ->
                    secret.length() < MIN_LENGTH
                        ? value.equals(secret) || value.endsWith(" " + secret)
                        : value.contains(secret));
  }
}
