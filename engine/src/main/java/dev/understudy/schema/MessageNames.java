package dev.understudy.schema;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableList;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FileDescriptor;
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

    List<String> ending =
        all.stream()
            .filter(full -> full.endsWith("." + name) && !isBuiltIn(schema, full))
            .sorted()
            .toList();
    List<String> own = ending.stream().filter(full -> !BUNDLED.matcher(full).matches()).toList();
    // A library's name only gives way to another, since a user's package may be named like one.
    List<String> fitting = own.isEmpty() ? ending : own;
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

  private static boolean isBuiltIn(Schema schema, String fullName) {
    FileDescriptor file = requireNonNull(schema.findMessage(fullName)).getFile();
    return BuiltIns.types().findFile(file.getName()) != null
        || file.getServices().stream().anyMatch(schema::isBuiltIn);
  }
}
