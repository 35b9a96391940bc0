package dev.understudy.fakes.internal.value;

import com.google.protobuf.ByteString;
import dev.understudy.fakes.internal.rules.Rules;

/** Makes values for bytes fields. */
final class Bytes {
  private static final int USUAL_LENGTH = 16;

  private Bytes() {}

  static Maker maker(Rules rules) {
    if (!rules.text("pattern").isEmpty()) {
      RuledText text = new RuledText(Formats::slug, rules);
      return draw -> ByteString.copyFromUtf8(text.make(draw));
    }
    String format = rules.chosen("well_known");
    // An IPv6 address and a UUID have the usual length already.
    int usual = "ipv4".equals(format) ? 4 : USUAL_LENGTH;
    int length =
        Math.max(rules.atLeast("len", "min_len"), Math.min(usual, rules.atMost("len", "max_len")));
    ByteString start = bytes(rules, "prefix").concat(bytes(rules, "contains"));
    ByteString end = bytes(rules, "suffix");
    return draw -> {
      RuledText.checkLength(length);
      byte[] filling = new byte[Math.max(0, length - start.size() - end.size())];
      draw.random().nextBytes(filling);
      return start.concat(ByteString.copyFrom(filling)).concat(end);
    };
  }

  private static ByteString bytes(Rules rules, String name) {
    return rules.get(name) instanceof ByteString bytes ? bytes : ByteString.EMPTY;
  }
}
