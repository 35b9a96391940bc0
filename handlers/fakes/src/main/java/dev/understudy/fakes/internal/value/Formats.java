package dev.understudy.fakes.internal.value;

import java.util.List;
import java.util.UUID;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Text in standard formats. Hosts and addresses are those set aside for documentation. */
final class Formats {
  static final String HEX = "0123456789abcdef";
  static final String LETTERS = "abcdefghijklmnopqrstuvwxyz";
  private static final String CROCKFORD = "0123456789ABCDEFGHJKMNPQRSTVWXYZ";
  private static final List<String> DOMAINS = List.of("example.com", "example.org", "example.net");

  private Formats() {}

  /** A maker for a format that {@code buf.validate} or {@code google.api.field_info} names. */
  static @Nullable Function<Draw, String> named(@Nullable String format) {
    return switch (format == null ? "" : format) {
      case "email" -> Formats::email;
      case "hostname", "address" -> Formats::host;
      case "host_and_port" -> draw -> host(draw) + ":" + draw.between(1024, 9999);
      case "uri", "uri_ref" -> Formats::url;
      case "uuid", "uuid4" -> Formats::uuid;
      case "tuuid" -> draw -> uuid(draw).replace("-", "");
      case "ulid" -> draw -> "01" + draw.letters(CROCKFORD, 24);
      case "ip", "ipv4", "ipv4_or_ipv6" -> Formats::ipv4;
      case "ipv6" -> Formats::ipv6;
      case "ip_with_prefixlen", "ipv4_with_prefixlen" -> draw -> ipv4(draw) + "/24";
      case "ipv6_with_prefixlen" -> draw -> ipv6(draw) + "/64";
      case "ip_prefix", "ipv4_prefix" -> draw -> "10." + draw.below(256) + ".0.0/16";
      case "ipv6_prefix" -> draw -> "2001:db8:" + draw.letters(HEX, 4) + "::/48";
      case "protobuf_fqn" -> draw -> "example.v1." + Vocabulary.NOUN.any(draw);
      case "protobuf_dot_fqn" -> draw -> ".example.v1." + Vocabulary.NOUN.any(draw);
      case "well_known_regex" -> draw -> "x-" + Vocabulary.NOUN.any(draw);
      default -> null;
    };
  }

  static String userName(Draw draw) {
    return Vocabulary.plain(Vocabulary.FIRST_NAME.personal(draw))
        + "."
        + Vocabulary.plain(Vocabulary.LAST_NAME.personal(draw));
  }

  static String email(Draw draw) {
    return userName(draw) + "@" + draw.pick(DOMAINS);
  }

  static String host(Draw draw) {
    return Vocabulary.NOUN.any(draw) + "." + draw.pick(DOMAINS);
  }

  static String url(Draw draw) {
    return "https://" + draw.pick(DOMAINS) + "/" + slug(draw);
  }

  static String slug(Draw draw) {
    return Vocabulary.ADJECTIVE.any(draw) + "-" + Vocabulary.NOUN.any(draw);
  }

  static String uuid(Draw draw) {
    long high = (draw.random().nextLong() & ~0xf000L) | 0x4000L;
    long low = (draw.random().nextLong() >>> 2) | Long.MIN_VALUE;
    return new UUID(high, low).toString();
  }

  static String ipv4(Draw draw) {
    return draw.pick(List.of("192.0.2.", "198.51.100.", "203.0.113.")) + draw.between(1, 254);
  }

  static String ipv6(Draw draw) {
    return "2001:db8::" + Long.toHexString(draw.between(1, 0xffff));
  }
}
