package dev.understudy.schema;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableList;
import com.google.protobuf.Descriptors.Descriptor;
import dev.understudy.input.Suggestions;
import java.util.List;
import java.util.regex.Pattern;

/** Message types by the shorter names that users may write. */
final class MessageNames {
  /** Types such as google.rpc.Status are in every schema, and never what a short name means. */
  private static final Pattern BUNDLED =
      Pattern.compile("(google\\.(protobuf|rpc|api)|grpc|buf)\\..*");

  private MessageNames() {}

  static Descriptor resolve(Schema schema, String name) {
    Descriptor exact = schema.findMessage(name);
    if (exact != null) {
      return exact;
    }
    List<String> all = ImmutableList.copyOf(schema.messageNames());
    String ending = "." + name;
    List<String> fitting =
        all.stream()
            .filter(full -> full.endsWith(ending) && !BUNDLED.matcher(full).matches())
            .sorted()
            .toList();
    if (fitting.size() == 1) {
      return requireNonNull(schema.findMessage(fitting.get(0)));
    }
    if (!fitting.isEmpty()) {
      throw new IllegalArgumentException(
          "\"" + name + "\" is ambiguous; use one of " + String.join(", ", fitting));
    }
    List<String> known =
        name.contains(".")
            ? all
            : all.stream().map(full -> full.substring(full.lastIndexOf('.') + 1)).toList();
    throw new IllegalArgumentException(
        "no message \"" + name + "\"" + Suggestions.didYouMean(name, known));
  }
}
