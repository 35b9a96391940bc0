package dev.understudy.fakes.internal.query;

import static java.util.stream.Collectors.joining;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.understudy.fakes.internal.convention.Identifiers;
import dev.understudy.fakes.internal.convention.Kinds;
import dev.understudy.input.Suggestions;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The way from a record to the values that a filter or an order looks at. */
final class QueryPath {
  private static final String STRUCT = "google.protobuf.Struct";
  private static final int MAX_STEPS = 100;

  /** A field, or with a key one entry of a map. */
  private record Step(FieldDescriptor field, @Nullable String key) {}

  final String name;
  private final List<Step> steps = new ArrayList<>();

  /** Throws if the type has no such field. */
  QueryPath(Descriptor type, List<QueryText.Word> names, QueryText source) {
    name = names.stream().map(QueryText.Word::text).collect(joining("."));
    if (names.size() > MAX_STEPS) {
      throw source.error(
          names.get(0).column(), "a path is over the limit of " + MAX_STEPS + " levels");
    }
    for (QueryText.Word word : names) {
      if (!steps.isEmpty() && holds(QueryValues.VALUE)) {
        add(end().getMessageType().findFieldByName("struct_value"));
      }
      if (isMap()) {
        steps.set(steps.size() - 1, new Step(last().field, word.text()));
        open();
      } else if (steps.isEmpty() || isMessage()) {
        add(field(steps.isEmpty() ? type : end().getMessageType(), word, source));
      } else {
        throw source.error(word.column(), last().field.getName() + " has no fields");
      }
    }
  }

  /** Describes one value: for a whole map, a key. */
  FieldDescriptor end() {
    return isMap() ? Kinds.keyOf(last().field) : Kinds.unwrapped(Kinds.elementOf(last().field));
  }

  /** Whether it ends at a whole map. */
  boolean isMap() {
    return !steps.isEmpty() && last().field.isMapField() && last().key == null;
  }

  /** Whether it ends at a message that is not a value, as a Timestamp is. */
  boolean isMessage() {
    return end().getJavaType() == FieldDescriptor.JavaType.MESSAGE
        && !QueryValues.isValue(end().getMessageType());
  }

  /** Whether a record may have several values there. */
  boolean isMany() {
    return steps.stream().anyMatch(step -> step.field.isRepeated() && step.key == null);
  }

  /** Whether it leads through no list and no map. */
  boolean isPlain() {
    return steps.stream().noneMatch(step -> step.field.isRepeated());
  }

  /**
   * None if a message on the way is unset, or a map lacks the key.
   *
   * @param onlySet whether to leave out a value that is only the field's default
   */
  List<Object> values(Message record, boolean onlySet) {
    List<Object> found = List.of(record);
    for (Step step : steps) {
      List<Object> next = new ArrayList<>();
      for (Object owner : found) {
        collect((Message) owner, step, onlySet, next);
      }
      found = next;
    }
    boolean wrapped = !isMap() && !end().equals(Kinds.elementOf(last().field));
    return wrapped
        ? found.stream().map(wrapper -> ((Message) wrapper).getField(end())).toList()
        : found;
  }

  private static void collect(Message owner, Step step, boolean onlySet, List<Object> into) {
    FieldDescriptor field = step.field;
    if (field.isMapField()) {
      for (Object item : (List<?>) owner.getField(field)) {
        Object key = ((Message) item).getField(Kinds.keyOf(field));
        if (step.key == null) {
          into.add(key);
        } else if (step.key.equals(key.toString())) {
          into.add(((Message) item).getField(Kinds.elementOf(field)));
        }
      }
    } else if (field.isRepeated()) {
      into.addAll((List<?>) owner.getField(field));
    } else if (owner.hasField(field) || !(onlySet || Kinds.isMessage(field))) {
      into.add(owner.getField(field));
    }
  }

  private void add(FieldDescriptor field) {
    steps.add(new Step(field, null));
    open();
  }

  /** A Struct is taken for the map inside it. */
  private void open() {
    if (holds(STRUCT)) {
      steps.add(new Step(end().getMessageType().findFieldByName("fields"), null));
    }
  }

  private boolean holds(String type) {
    return end().getJavaType() == FieldDescriptor.JavaType.MESSAGE
        && end().getMessageType().getFullName().equals(type);
  }

  private Step last() {
    return steps.get(steps.size() - 1);
  }

  private static FieldDescriptor field(Descriptor type, QueryText.Word word, QueryText source) {
    FieldDescriptor field = Identifiers.field(type, any -> true, word.text());
    if (field == null) {
      throw source.error(
          word.column(),
          "no field \""
              + word.text()
              + "\" in "
              + type.getName()
              + Suggestions.didYouMean(
                  word.text(), type.getFields().stream().map(FieldDescriptor::getName).toList()));
    }
    return field;
  }
}
