package dev.understudy.input;

import com.google.common.base.Splitter;
import com.google.protobuf.ByteString;
import dev.understudy.Internal;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;

/** Takes URLs apart. */
@Internal
public final class Urls {
  private Urls() {}

  /** One {@code name=value} of a query, with the value as bytes since it need not be text. */
  public record Parameter(String name, ByteString value) {}

  /** The parameters of a query, decoded and in order. */
  public static List<Parameter> parameters(String query) {
    List<Parameter> parameters = new ArrayList<>();
    for (String pair : Splitter.on('&').omitEmptyStrings().split(query.replace('+', ' '))) {
      int equals = pair.indexOf('=');
      parameters.add(
          equals < 0
              ? new Parameter(decode(pair).toStringUtf8(), ByteString.EMPTY)
              : new Parameter(
                  decode(pair.substring(0, equals)).toStringUtf8(),
                  decode(pair.substring(equals + 1))));
    }
    return parameters;
  }

  /** Undoes percent-encoding. As in browsers, a {@code %} that begins no escape stays. */
  public static ByteString decode(String encoded) {
    byte[] bytes = new byte[encoded.length()];
    int size = 0;
    int i = 0;
    while (i < encoded.length()) {
      if (encoded.charAt(i) == '%'
          && i + 2 < encoded.length()
          && HexFormat.isHexDigit(encoded.charAt(i + 1))
          && HexFormat.isHexDigit(encoded.charAt(i + 2))) {
        bytes[size++] = (byte) HexFormat.fromHexDigits(encoded, i + 1, i + 3);
        i += 3;
      } else {
        bytes[size++] = (byte) encoded.charAt(i++);
      }
    }
    return ByteString.copyFrom(bytes, 0, size);
  }

  /** The path in {@code unix:PATH} or {@code unix://PATH}; any other text as it is. */
  public static String socketPath(String address) {
    return address.replaceFirst("^unix:(//)?", "");
  }
}
