package dev.understudy.fakes.internal.resource;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.fakes.internal.convention.Identifiers;
import dev.understudy.fakes.internal.convention.Kinds;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a method seems to do to which message, before its request and reply have been looked at.
 *
 * @param name null if the settings say what it does
 * @param batch whether it works on several records
 * @param only the one field that it changes, as {@code UpdateOrderStatus} does
 */
record Intent(
    MethodDescriptor method,
    Descriptor type,
    Action action,
    @Nullable MethodName name,
    boolean batch,
    @Nullable FieldDescriptor only) {
  static Intent declared(MethodDescriptor method, Descriptor type, Action action) {
    return new Intent(method, type, action, null, false, null);
  }

  /** Throws {@link Unbound} if the name does not tell. */
  static Intent of(MethodDescriptor method, Nouns nouns) {
    MethodName name = MethodName.of(method);
    if (name == null) {
      throw new Unbound("no verb like Create or Get in its name");
    }
    Action action = name.action();
    Descriptor one = nouns.find(name.noun());
    Descriptor many = nouns.findPlural(name.noun());
    // "Users" may be a message too, but one that only holds a list of User.
    boolean plural = many != null && (one == null || Nouns.idOf(one) == null);
    Descriptor type = plural ? many : one;
    if ((action == Action.UPDATE || name.verb().equals("set"))
        && !name.batch()
        && (type == null || Nouns.idOf(type) == null)) {
      Intent ofAField = ofAField(method, name, nouns);
      if (ofAField != null) {
        return ofAField;
      }
    }
    if (type == null) {
      throw new Unbound(
          name.noun().isEmpty()
              ? "the service is not about one message"
              : "no message is named like \"" + name.noun().replace('_', ' ') + "\"");
    }
    if (name.batch() && action == Action.LIST) {
      throw new Unbound("it makes several lists at once");
    }
    boolean lists = action == Action.LIST || (plural && action == Action.GET && !name.batch());
    return new Intent(
        method, type, lists ? Action.LIST : action, name, !lists && (plural || name.batch()), null);
  }

  boolean isQualified() {
    return name != null && name.qualified();
  }

  boolean hasVerb(String... verbs) {
    return name != null && List.of(verbs).contains(name.verb());
  }

  Intent asBatch() {
    return new Intent(method, type, action, name, true, null);
  }

  private static @Nullable Intent ofAField(MethodDescriptor method, MethodName name, Nouns nouns) {
    String noun = name.noun();
    for (int split = noun.lastIndexOf('_'); split > 0; split = noun.lastIndexOf('_', split - 1)) {
      Descriptor type = nouns.find(noun.substring(0, split));
      FieldDescriptor field =
          type == null
              ? null
              : Identifiers.field(type, any -> true, noun.substring(split + 1), noun);
      // A part that comes back alone may be a resource in its own right.
      if (type != null && field != null && !Kinds.holds(field, method.getOutputType())) {
        return new Intent(method, type, Action.UPDATE, name, false, field);
      }
    }
    return null;
  }
}
