package dev.understudy.server;

import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.routing.Routes;
import dev.understudy.schema.Schema;
import java.util.ArrayList;
import java.util.List;

/** Lists each method, its kind, and who answers it. */
final class MethodTable {
  private MethodTable() {}

  /** The user's methods, service by service. */
  static List<MethodDescriptor> methods(Routes routes) {
    return Schema.methodsOf(routes.services());
  }

  /** One aligned line for each of some methods. */
  static List<String> lines(Routes routes, List<MethodDescriptor> methods) {
    List<String> signatures = methods.stream().map(MethodTable::signature).toList();
    int nameWidth = width(methods.stream().map(Schema::nameOf).toList());
    int signatureWidth = width(signatures);
    List<String> lines = new ArrayList<>();
    for (int i = 0; i < methods.size(); i++) {
      List<String> answerers = routes.describe(methods.get(i));
      List<String> excuses = routes.excuses(methods.get(i));
      lines.add(
          pad(Schema.nameOf(methods.get(i)), nameWidth)
              + pad(signatures.get(i), signatureWidth)
              + (answerers.isEmpty() ? "unanswered" : String.join(", then ", answerers))
              + (excuses.isEmpty() ? "" : " (" + String.join("; ", excuses) + ")"));
    }
    return lines;
  }

  private static String signature(MethodDescriptor method) {
    return (method.isClientStreaming() ? "stream " : "")
        + method.getInputType().getName()
        + " -> "
        + (method.isServerStreaming() ? "stream " : "")
        + method.getOutputType().getName();
  }

  /** One very long name does not push every other line wide. */
  private static int width(List<String> cells) {
    return Math.min(60, cells.stream().mapToInt(String::length).max().orElse(0));
  }

  private static String pad(String cell, int width) {
    return cell + " ".repeat(Math.max(0, width - cell.length()) + 2);
  }
}
