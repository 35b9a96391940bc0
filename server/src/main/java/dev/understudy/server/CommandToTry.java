package dev.understudy.server;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.schema.Schema;
import dev.understudy.settings.CoreSettings;
import dev.understudy.settings.Settings;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Commands that a new user can paste into a shell. */
final class CommandToTry {
  private static final int MAX_FIELDS = 3;

  private CommandToTry() {}

  static String of(MethodDescriptor method, String listening, Settings settings) {
    String address = reachable(listening);
    List<String> words =
        new ArrayList<>(
            List.of("call", address, Schema.nameOf(method), request(method.getInputType())));
    if (settings.isGiven(CoreSettings.TLS_CERT)) {
      words.add("--insecure");
    }
    if (settings.isGiven(CoreSettings.TLS_CLIENT_CA)) {
      words.addAll(List.of("--tls-cert", "CLIENT.crt", "--tls-key", "CLIENT.key"));
    }
    return line(words);
  }

  /** A command of ours, as a shell needs it. */
  static String line(List<String> arguments) {
    // The launcher says how it was called, as it may not be on the PATH.
    String program =
        Objects.requireNonNullElse(System.getProperty("understudy.command"), "understudy");
    return Stream.concat(Stream.of(program), arguments.stream())
        .map(CommandToTry::quoted)
        .collect(Collectors.joining(" "));
  }

  /** Shows how a request is written, by its first few strings and numbers. */
  private static String request(Descriptor type) {
    if (type.getFullName().equals("google.protobuf.Any")) {
      return "{}";
    }
    return type.getFields().stream()
        .filter(field -> !field.isRepeated() && field.getRealContainingOneof() == null)
        // A made-up token is the one value sure to be refused.
        .filter(field -> !example(field).isEmpty() && !field.getName().equals("page_token"))
        .limit(MAX_FIELDS)
        .map(field -> "\"" + field.getName() + "\": " + example(field))
        .collect(Collectors.joining(", ", "{", "}"));
  }

  private static String example(FieldDescriptor field) {
    return switch (field.getJavaType()) {
      case STRING -> "\"example\"";
      case INT, LONG -> "1";
      default -> "";
    };
  }

  private static String quoted(String word) {
    if ("cmd".equals(System.getProperty("understudy.shell"))) {
      // Windows programs read backslashes as escapes only before a double quote.
      return word.matches("[\\w./:\\\\-]+")
          ? word
          : '"' + word.replaceAll("(\\\\*)\"", "$1$1\\\\\"").replaceFirst("\\\\+$", "$0$0") + '"';
    }
    return word.matches("[\\w./:-]+") ? word : "'" + word.replace("'", "'\\''") + "'";
  }

  /** Where a client on this machine finds a server that listens at an address. */
  static String reachable(String listening) {
    return listening.replaceFirst("^0\\.0\\.0\\.0:", "127.0.0.1:").replace("[::]", "[::1]");
  }
}
