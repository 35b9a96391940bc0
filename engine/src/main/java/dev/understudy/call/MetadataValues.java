package dev.understudy.call;

import dev.understudy.Internal;
import io.grpc.InternalMetadata;
import io.grpc.Metadata;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/** Metadata as text: names in lower case, and the values of {@code -bin} keys in base64. */
public final class MetadataValues {
  /** The dashboard has a copy, in secrets.js. */
  private static final Pattern CREDENTIAL =
      Pattern.compile(
          "authori[sz]|cookie|secret|passw(or)?d|credential|(api|access|private)[-_.]?key"
              + "|(?<!page[-_.]?)token|jwt|signature|session|auth(?!or)");

  /** Headers that belong to HTTP or to gRPC's framing. Setting one would break the call. */
  private static final Set<String> RESERVED =
      Set.of(
          "connection",
          "content-length",
          "content-type",
          "grpc-accept-encoding",
          "grpc-encoding",
          "grpc-message",
          "grpc-status",
          "grpc-timeout",
          "host",
          "keep-alive",
          "proxy-connection",
          "te",
          "trailer",
          "transfer-encoding",
          "upgrade");

  private MetadataValues() {}

  /** Every value of every key, in the order received. */
  public static Map<String, List<String>> toMap(Metadata metadata) {
    // Metadata's public readers throw on names that HTTP allows and gRPC does not.
    byte[][] namesAndValues = InternalMetadata.serialize(metadata);
    Map<String, List<String>> map = new LinkedHashMap<>();
    for (int i = 0; namesAndValues != null && i < namesAndValues.length; i += 2) {
      String name = new String(namesAndValues[i], StandardCharsets.ISO_8859_1);
      byte[] value = namesAndValues[i + 1];
      map.computeIfAbsent(name, unused -> new ArrayList<>(1))
          .add(
              isBinary(name)
                  ? Base64.getEncoder().encodeToString(value)
                  : new String(value, StandardCharsets.UTF_8));
    }
    return map;
  }

  /** A copy for another hop: without what is {@linkplain #isReserved reserved} for this one. */
  @Internal
  public static Metadata withoutReserved(Metadata metadata) {
    byte[][] namesAndValues = InternalMetadata.serialize(metadata);
    List<byte[]> kept = new ArrayList<>();
    for (int i = 0; namesAndValues != null && i < namesAndValues.length; i += 2) {
      if (!isReserved(new String(namesAndValues[i], StandardCharsets.ISO_8859_1))) {
        kept.add(namesAndValues[i]);
        kept.add(namesAndValues[i + 1]);
      }
    }
    return InternalMetadata.newMetadata(kept.toArray(byte[][]::new));
  }

  /**
   * Adds a value under a name in any letter case.
   *
   * @throws IllegalArgumentException if the name or the value cannot travel as metadata
   */
  public static void add(Metadata metadata, String name, String value) {
    String key = checkName(name);
    if (isBinary(key)) {
      metadata.put(Metadata.Key.of(key, Metadata.BINARY_BYTE_MARSHALLER), decodeBinary(key, value));
      return;
    }
    for (int i = 0; i < value.length(); i++) {
      if (value.charAt(i) < ' ' || value.charAt(i) > '~') {
        throw new IllegalArgumentException(
            String.format(
                "the value of \"%s\" holds U+%04X, but metadata is printable ASCII; use a key that"
                    + " ends in -bin, with base64",
                key, value.codePointAt(i)));
      }
    }
    // HTTP/2 forbids space at either end of a value, and strict clients reset the stream.
    metadata.put(Metadata.Key.of(key, Metadata.ASCII_STRING_MARSHALLER), value.strip());
  }

  /**
   * The name in lower case.
   *
   * @throws IllegalArgumentException if it is malformed, or {@linkplain #isReserved reserved}
   */
  @Internal
  public static String checkName(String name) {
    String key = name.toLowerCase(Locale.ROOT);
    if (key.isEmpty() || !key.chars().allMatch(MetadataValues::isNameCharacter)) {
      throw new IllegalArgumentException(
          "\"" + name + "\" is not a metadata key; use letters, digits, '-', '_' and '.'");
    }
    if (isReserved(key)) {
      throw new IllegalArgumentException("\"" + key + "\" is set by the protocol; remove it");
    }
    return key;
  }

  /** Whether a lower-case name belongs to the protocol rather than to the application. */
  @Internal
  public static boolean isReserved(String name) {
    return RESERVED.contains(name);
  }

  /** Whether a lower-case key is named like one whose value should not be shown or stored. */
  @Internal
  public static boolean isCredential(String name) {
    return CREDENTIAL.matcher(name).find();
  }

  /** Whether a lower-case name takes bytes rather than text. */
  @Internal
  public static boolean isBinary(String name) {
    return name.endsWith(Metadata.BINARY_HEADER_SUFFIX);
  }

  /**
   * Decodes the value of a {@code -bin} key: base64 in either alphabet, padded or not.
   *
   * @throws IllegalArgumentException if it is not base64
   */
  @Internal
  public static byte[] decodeBinary(String name, String value) {
    try {
      return Base64.getDecoder().decode(value.replace('-', '+').replace('_', '/'));
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(
          "the value of \"" + name + "\" is not base64; a key that ends in -bin needs that", e);
    }
  }

  private static boolean isNameCharacter(int c) {
    return (c >= 'a' && c <= 'z') || (c >= '0' && c <= '9') || c == '-' || c == '_' || c == '.';
  }
}
