package dev.understudy.call;

import dev.understudy.Internal;
import io.grpc.Metadata;
import java.util.ArrayList;
import java.util.List;

/** Recognises what must not be written down of one call. */
@Internal
public final class Credentials {
  /** A shorter one would be found by chance in values that have nothing to do with it. */
  private static final int MIN_LENGTH = 8;

  private final List<String> sent = new ArrayList<>();

  /** Learns the secrets that the request's metadata holds. */
  public Credentials(Metadata request) {
    MetadataValues.toMap(request)
        .forEach(
            (name, values) -> {
              if (MetadataValues.isCredential(name)) {
                // What follows a scheme, such as Bearer, may be echoed without it.
                values.forEach(value -> sent.add(value.substring(value.indexOf(' ') + 1)));
              }
            });
  }

  /**
   * Whether a header or a field, by its name in lower case, is named like a credential, or echoes
   * one of the request's.
   */
  public boolean include(String name, String value) {
    return MetadataValues.isCredential(name)
        || sent.stream()
            .anyMatch(
                secret ->
                    secret.length() < MIN_LENGTH
                        ? value.equals(secret) || value.endsWith(" " + secret)
                        : value.contains(secret));
  }
}
