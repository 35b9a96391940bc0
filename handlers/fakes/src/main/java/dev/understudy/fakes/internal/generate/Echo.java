package dev.understudy.fakes.internal.generate;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.understudy.fakes.internal.convention.Identifiers;
import dev.understudy.fakes.internal.convention.Kinds;
import io.grpc.Status;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What one message of a reply takes from the request. That is the reply itself, the message that it
 * wraps, and the items that it lists; a customer deep inside an order does not share the order's
 * id.
 */
final class Echo {
  private enum Level {
    REPLY,
    WRAPPED,
    LISTED
  }

  /** Items of a list may share what the request filters by, but never these. */
  private static final Set<String> OWN_TO_AN_ITEM =
      Set.of("id", "uid", "uuid", "name", "resource_name", "key");

  private static final Pattern WRAPPER = Pattern.compile(".*(response|reply|result|resp|res)");

  private final Message request;
  private final String method;
  private final Level level;

  /** Null but for the whole reply, and for that if it is a page. */
  private @Nullable ListAnswers answers;

  /** The list of keys that {@link #request} has been cut down to one of, or null. */
  private @Nullable FieldDescriptor keys;

  /** The method's name is in snake_case. */
  Echo(Message request, String method, @Nullable ListAnswers answers) {
    this(request, method, Level.REPLY);
    this.answers = answers;
  }

  /** An echo for each item of the request's list that a field answers; null if it answers none. */
  @Nullable List<Echo> eachAskedOf(Slot slot) {
    FieldDescriptor question = answers == null ? null : answers.askedFor(slot.field, request);
    if (question == null) {
      return null;
    }
    if (request.getRepeatedFieldCount(question) > ListAnswers.MAX_ITEMS) {
      throw Status.RESOURCE_EXHAUSTED
          .withDescription(
              "fake data answers at most " + ListAnswers.MAX_ITEMS + " " + question.getName())
          .asRuntimeException();
    }
    List<Echo> echoes = new ArrayList<>();
    for (Object item : (List<?>) request.getField(question)) {
      Echo echo =
          new Echo(
              item instanceof Message message
                  ? message
                  : request.newBuilderForType().addRepeatedField(question, item).buildPartial(),
              method,
              Level.WRAPPED);
      echo.keys = item instanceof Message ? null : question;
      echoes.add(echo);
    }
    return echoes;
  }

  private Echo(Message request, String method, Level level) {
    this.request = request;
    this.method = method;
    this.level = level;
  }

  /** The request's value for a field of a message, or null. */
  @Nullable Object valueFor(Plan plan, Slot slot) {
    if (keys != null) {
      boolean fits =
          !slot.field.isRepeated()
              && slot.field.getType() == keys.getType()
              && !slot.isEnum
              && Identifiers.singulars(Identifiers.of(keys)).stream()
                  .anyMatch(
                      key -> key.equals(slot.name) || key.equals(plan.name + "_" + slot.name));
      return fits ? request.getRepeatedField(keys, 0) : null;
    }
    if (level == Level.LISTED) {
      return OWN_TO_AN_ITEM.contains(slot.name) || slot.field.isRepeated()
          ? null
          : find(request, slot.field.getName(), slot);
    }
    if (level == Level.REPLY && isCompleted(slot)) {
      return null;
    }
    Object value = null;
    for (FieldDescriptor field : request.getDescriptorForType().getFields()) {
      // UpdateBookRequest has the book whose fields the reply repeats.
      if (value == null
          && !field.isRepeated()
          && Kinds.holds(field, plan.type)
          && request.hasField(field)
          && !plan.type.equals(request.getDescriptorForType())) {
        value = find((Message) request.getField(field), slot.field.getName(), slot);
      }
    }
    value = value != null ? value : find(request, slot.field.getName(), slot);
    return value == null && slot.name.equals("id") ? find(request, plan.name + "_id", slot) : value;
  }

  /** The echo for the messages in a field, or null if they take nothing from the request. */
  @Nullable Echo inside(Plan plan, Slot slot) {
    if (level != Level.REPLY || slot.field.isMapField() || !WRAPPER.matcher(plan.name).matches()) {
      return null;
    }
    if (slot.field.isRepeated()) {
      return new Echo(request, method, Level.LISTED);
    }
    boolean alone =
        plan.slots.stream().filter(other -> other.nested != null && !other.unwanted).count() == 1;
    return alone || isNamedByMethod(slot) || slot.groupsPaging
        ? new Echo(request, method, Level.WRAPPED)
        : null;
  }

  /** The user that CreateUser returns is the one sent, with an id and whatever else it lacked. */
  private boolean isCompleted(Slot slot) {
    return !slot.field.isRepeated()
        && isNamedByMethod(slot)
        && method.matches("(create|add|insert|register|get|find)_.*");
  }

  private boolean isNamedByMethod(Slot slot) {
    return slot.nested != null && Identifiers.endsWith(method, Identifiers.of(slot.nested));
  }

  private @Nullable Object find(Message source, String name, Slot slot) {
    FieldDescriptor field = source.getDescriptorForType().findFieldByName(name);
    if (field == null || !Kinds.areAlike(field, slot.field)) {
      return null;
    }
    // False is an answer, where an empty string or a zero is more likely the lack of one.
    boolean saysFalse = Kinds.isFlag(field) && !field.hasPresence() && level != Level.LISTED;
    return saysFalse || Kinds.isSet(source, field)
        ? Kinds.valueFor(slot.field, source, field)
        : null;
  }
}
