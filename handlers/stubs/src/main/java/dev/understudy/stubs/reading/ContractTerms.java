package dev.understudy.stubs.reading;

import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.document.FieldPaths;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Problems;
import dev.understudy.message.MessageReader;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A stub's {@code contract}.
 *
 * @param requests null if its conditions are to give them
 */
public record ContractTerms(
    boolean isOff, @Nullable List<DynamicMessage> requests, List<String> ignored) {
  /** Throws {@link InvalidInputException}. {@code method} is null for a wildcard. */
  public static ContractTerms of(
      Node.Mapping stub, @Nullable MethodDescriptor method, MessageReader reader) {
    Node terms = stub.get("contract");
    if (!(terms instanceof Node.Mapping keys)) {
      return new ContractTerms(
          terms != null && !Nodes.asBoolean(terms, "contract"), null, List.of());
    }
    Problems problems = new Problems();
    Nodes.checkKeys(keys, "contract", List.of("request", "ignore"), problems);
    problems.throwIfAny();
    if (method == null) {
      throw new InvalidInputException(
          terms.position(), "a wildcard is never checked; name one method");
    }
    Node request = keys.get("request");
    Node ignore = keys.get("ignore");
    List<String> ignored = new ArrayList<>();
    for (Node path : ignore == null ? List.<Node>of() : Nodes.asList(ignore)) {
      String text = Nodes.asText(path, "a field to ignore");
      ignored.add(text);
      if (!FieldPaths.fits(method.getOutputType(), FieldPaths.split(text))) {
        throw new InvalidInputException(
            path.position(),
            "no field " + Nodes.describe(path) + " in " + method.getOutputType().getName());
      }
    }
    return new ContractTerms(
        false,
        request == null
            ? null
            : (method.isClientStreaming() ? Nodes.asList(request) : List.of(request))
                .stream().map(one -> reader.read(one, method.getInputType())).toList(),
        ignored);
  }
}
