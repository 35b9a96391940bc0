package dev.understudy.fakes.internal.generate;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.understudy.fakes.internal.convention.Identifiers;
import dev.understudy.fakes.internal.convention.Kinds;
import java.util.Collections;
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

  /** Lists that are sure to be answers, so that nothing asked means nothing answered. */
  private final Set<FieldDescriptor> certain = new HashSet<>();

  /** {@code method} is in snake_case. */
  ListAnswers(String method, Descriptor request, Plan reply) {
    List<FieldDescriptor> questions = request.getFields().stream().filter(Kinds::isList).toList();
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
      questions.stream()
          .filter(question -> !Collections.disjoint(stems(question), stems(list)))
          .findFirst()
          .ifPresent(question -> asked.put(list, question));
    }
    certain.addAll(asked.keySet());
    // A list of options, such as the fields to return, is not what a call is about.
    List<FieldDescriptor> subjects =
        questions.stream()
            .filter(
                field ->
                    !Identifiers.of(field)
                        .matches(
                            "(.*_)?(fields|filters|options|params|tags|labels|headers|scopes|flags|expand|include|exclude|sort|order_by)"))
            .toList();
    List<FieldDescriptor> ofMessages =
        subjects.stream()
            .filter(field -> field.getJavaType() == FieldDescriptor.JavaType.MESSAGE)
            .toList();
    List<FieldDescriptor> main = subjects.size() > 1 ? ofMessages : subjects;
    if (asked.isEmpty() && main.size() == 1 && !lists.isEmpty()) {
      asked.put(lists.get(0), main.get(0));
      if (method.matches("(batch|bulk|multi)_.*")) {
        certain.add(lists.get(0));
      }
    }
  }

  /** The request's list that a field answers, or null if it is to be made as any other. */
  @Nullable FieldDescriptor askedFor(FieldDescriptor field, Message request) {
    FieldDescriptor question = asked.get(field);
    return question != null && (certain.contains(field) || Kinds.isSet(request, question))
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
