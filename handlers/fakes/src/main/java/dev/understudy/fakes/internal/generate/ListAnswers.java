package dev.understudy.fakes.internal.generate;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.understudy.fakes.internal.convention.Identifiers;
import dev.understudy.fakes.internal.convention.Kinds;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The lists of a reply that answer a list in its request, and so have one entry for each item: the
 * ids of published messages, or the results of a batch.
 */
final class ListAnswers {
  static final int MAX_ITEMS = 10_000;

  /** From a list of the reply, to the request's. */
  private final Map<FieldDescriptor, FieldDescriptor> asked = new HashMap<>();

  /** Whether nothing asked means nothing answered. Elsewhere an empty list may be no filter. */
  private final boolean isBatch;

  /** {@code method} is in snake_case. */
  ListAnswers(String method, Descriptor request, Plan reply) {
    isBatch = method.matches("(batch|bulk|multi)_.*");
    // A list of options, such as the fields to return, is not what a call is about. Nor is a
    // vector.
    List<FieldDescriptor> subjects =
        request.getFields().stream()
            .filter(
                field ->
                    Kinds.isList(field)
                        && field.getJavaType() != FieldDescriptor.JavaType.FLOAT
                        && field.getJavaType() != FieldDescriptor.JavaType.DOUBLE
                        && !Identifiers.of(field)
                            .matches(
                                "(.*_)?(fields|filters|options|params|tags|labels|headers|scopes|flags|types|expand|include|exclude|sort|order_by)|(exclude|except|skip|ignore|filter)d?_.*"))
            .toList();
    List<FieldDescriptor> lists =
        reply.slots.stream()
            .filter(
                slot ->
                    Kinds.isList(slot.field)
                        && !slot.unwanted
                        && !slot.name.matches("(.*_)?warnings"))
            .map(slot -> slot.field)
            .toList();
    for (FieldDescriptor list : lists) {
      subjects.stream()
          .filter(question -> !Collections.disjoint(stems(question), stems(list)))
          .findFirst()
          .ifPresent(question -> asked.put(list, question));
    }
    FieldDescriptor main =
        subjects.stream()
            .min(
                Comparator.comparing(
                    field -> field.getJavaType() != FieldDescriptor.JavaType.MESSAGE))
            .orElse(null);
    if (main != null && asked.isEmpty() && !lists.isEmpty()) {
      asked.put(lists.get(0), main);
    }
    for (Slot slot : reply.slots) {
      if (main != null
          && Kinds.isList(slot.field)
          && isStatus(slot)
          && slot.name.matches("status(es)?|results")) {
        asked.put(slot.field, main);
      }
    }
  }

  /** An empty one says OK. */
  static boolean isStatus(Slot slot) {
    return slot.field.getJavaType() == FieldDescriptor.JavaType.MESSAGE
        && slot.field.getMessageType().getFullName().equals("google.rpc.Status");
  }

  /** The request's list that a field answers, or null if it is to be made as any other. */
  @Nullable FieldDescriptor askedFor(FieldDescriptor field, Message request) {
    FieldDescriptor question = asked.get(field);
    return question != null
            && (isBatch
                || (question.getJavaType() == FieldDescriptor.JavaType.MESSAGE
                    && Identifiers.of(field).endsWith("_ids"))
                || Kinds.isSet(request, question))
        ? question
        : null;
  }

  private static Set<String> stems(FieldDescriptor field) {
    Set<String> stems = new HashSet<>();
    for (String word : Identifiers.words(field.getName())) {
      stems.add(word);
      stems.addAll(Identifiers.singulars(word));
    }
    stems.removeAll(Set.of("id", "ids", "list", "name", "names"));
    return stems;
  }
}
