package dev.understudy.server.redis;

import static java.util.Objects.requireNonNullElse;

import com.google.common.net.HostAndPort;
import com.google.protobuf.ByteString;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Urls;
import dev.understudy.settings.Setting;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The value of {@code --state}: {@code
 * redis[s]://[USER:PASSWORD@]HOST[:PORT][/DB][?prefix=P&ca=FILE]}.
 *
 * @param prefix what every key begins with, up to its colon
 * @param authorities a PEM file to trust in place of the JDK's authorities
 */
record RedisAddress(
    boolean tls,
    @Nullable String user,
    @Nullable String password,
    String host,
    int port,
    int database,
    String prefix,
    @Nullable Path authorities) {
  private static final Pattern FORM =
      Pattern.compile(
          "redis(?<tls>s)?://(?:(?:(?<user>[^:]*):)?(?<password>.*)@)?"
              + "(?<host>[\\w.-]+|\\[[0-9a-fA-F:.]+])(?::(?<port>\\d{1,5}))?"
              + "(?:/(?<database>\\d{1,5})?)?(?:\\?(?<query>[^@]*))?");

  /** No error repeats the text, as it may hold a password. */
  static RedisAddress parse(Node node, String what, Path base) {
    Function<String, InvalidInputException> invalid =
        why -> new InvalidInputException(node.position(), what + " " + why);
    Matcher url = FORM.matcher(Nodes.asText(node, what).strip());
    int port = url.matches() ? Integer.parseInt(requireNonNullElse(url.group("port"), "6379")) : 0;
    if (port < 1 || port > 65535) {
      throw invalid.apply("is not a Redis URL; write redis://[USER:PASSWORD@]HOST[:PORT][/DB]");
    }
    boolean tls = url.group("tls") != null;
    String prefix = "understudy";
    Path authorities = null;
    for (Urls.Parameter parameter : Urls.parameters(requireNonNullElse(url.group("query"), ""))) {
      String value = parameter.value().toStringUtf8();
      if (parameter.name().equals("prefix") && value.matches("[\\w.:-]{0,99}[\\w.-]:?")) {
        prefix = value.replaceFirst(":$", "");
      } else if (parameter.name().equals("prefix")) {
        throw invalid.apply("has a bad prefix; use up to 100 letters, digits and . : _ -");
      } else if (parameter.name().equals("ca") && tls) {
        authorities = Setting.path().parse(Nodes.from(value, node.position()), what, base);
      } else {
        throw invalid.apply("has an option that it cannot take; use prefix, or with rediss:// ca");
      }
    }
    return new RedisAddress(
        tls,
        decode(url.group("user")),
        decode(url.group("password")),
        url.group("host").replaceAll("[\\[\\]]", ""),
        port,
        Integer.parseInt(requireNonNullElse(url.group("database"), "0")),
        prefix + ":",
        authorities);
  }

  /** {@code HOST:PORT}, without the password. */
  @Override
  public String toString() {
    return HostAndPort.fromParts(host, port).toString();
  }

  private static @Nullable String decode(@Nullable String encoded) {
    return encoded == null || encoded.isEmpty()
        ? null
        : Urls.decode(ByteString.copyFromUtf8(encoded).toString(StandardCharsets.ISO_8859_1))
            .toStringUtf8();
  }
}
