package dev.understudy.fakes.internal.resource;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import dev.understudy.fakes.internal.convention.Annotations;
import dev.understudy.fakes.internal.convention.Identifiers;
import dev.understudy.fakes.internal.convention.Kinds;
import dev.understudy.fakes.internal.convention.NamePattern;
import dev.understudy.input.Problems;
import dev.understudy.schema.Schema;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Binds a schema's methods to resources, and keeps the reason for each that it leaves alone. */
public final class Inference {
  /** A method's action and message type, before its request and reply have been looked at. */
  private record Intent(MethodDescriptor method, Action action, boolean qualified) {}

  public final Map<MethodDescriptor, CrudMethod> bindings = new LinkedHashMap<>();
  public final Map<MethodDescriptor, String> reasons = new HashMap<>();
  public final List<Resource> resources = new ArrayList<>();

  private final Schema schema;
  private final Problems problems;
  private final Map<Descriptor, List<Intent>> intents = new LinkedHashMap<>();
  private final Map<MethodDescriptor, Declaration.Choice> choices = new HashMap<>();

  /**
   * Works it all out.
   *
   * @param everything whether to bind the resources that are not declared, too
   */
  public Inference(
      Schema schema, Map<Descriptor, Declaration> declared, boolean everything, Problems problems) {
    this.schema = schema;
    this.problems = problems;
    for (Declaration declaration : declared.values()) {
      List<Intent> own = intents.computeIfAbsent(declaration.type(), type -> new ArrayList<>());
      choices.putAll(declaration.methods());
      declaration
          .methods()
          .forEach(
              (method, choice) -> {
                if (choice.action() == null) {
                  reasons.put(method, "the settings say so");
                } else {
                  own.add(new Intent(method, choice.action(), false));
                }
              });
    }
    schema.services().forEach(this::readNames);
    if (!everything) {
      intents.keySet().retainAll(declared.keySet());
      reasons.clear();
    }
    intents.forEach((type, own) -> bind(type, own, declared.get(type)));
  }

  private void readNames(ServiceDescriptor service) {
    Nouns nouns = new Nouns(service);
    for (MethodDescriptor method : service.getMethods()) {
      if (choices.containsKey(method)) {
        continue;
      }
      try {
        readName(method, nouns);
      } catch (Unbound e) {
        reasons.put(method, requireNonNull(e.getMessage()));
      }
    }
  }

  private void readName(MethodDescriptor method, Nouns nouns) {
    MethodName name = MethodName.of(method);
    if (name == null) {
      throw new Unbound("no verb like Create or Get in its name");
    }
    Action action = name.action();
    Descriptor one = nouns.find(name.noun());
    Descriptor many = nouns.findPlural(name.noun());
    // "Users" may be a message too, but one that only holds a list of User.
    boolean plural = many != null && (one == null || Nouns.idOf(one) == null);
    if (plural && action != Action.GET && action != Action.LIST) {
      throw new Unbound("it changes several records at once");
    }
    Descriptor type = plural ? many : one;
    if (type == null) {
      throw new Unbound(
          name.noun().isEmpty()
              ? "the service is not about one message"
              : "no message is named like \"" + name.noun().replace('_', ' ') + "\"");
    }
    intents
        .computeIfAbsent(type, unused -> new ArrayList<>())
        .add(new Intent(method, plural ? Action.LIST : action, name.qualified()));
  }

  private void bind(Descriptor type, List<Intent> own, @Nullable Declaration declaration) {
    FieldDescriptor key =
        declaration != null && declaration.key() != null ? declaration.key() : key(type, own);
    if (key == null) {
      own.forEach(
          intent ->
              reasons.put(
                  intent.method,
                  type.getName() + " has no id field; name one under \"resources\""));
      if (declaration != null) {
        problems.add(
            declaration.position(),
            "cannot tell which field of " + type.getName() + " is its id; name it with \"id\"");
      }
      return;
    }
    Resource resource = new Resource(type, key, patterns(type, key, own));
    Map<MethodDescriptor, CrudMethod> bound = new LinkedHashMap<>();
    for (Intent intent : own) {
      try {
        bound.put(intent.method, bind(intent, resource));
      } catch (Unbound e) {
        refuse(intent, type, requireNonNull(e.getMessage()));
      }
    }
    // With no way to get records it would answer NOT_FOUND for ever, and hide the handlers after
    // it.
    if (declaration == null
        && bound.values().stream().noneMatch(binding -> binding.action().creates())) {
      bound
          .keySet()
          .forEach(
              method ->
                  reasons.put(
                      method,
                      "no method creates any "
                          + type.getName()
                          + "; give records under \"resources\""));
      return;
    }
    if (declaration != null && own.isEmpty()) {
      problems.note(
          declaration.position(),
          "no method is named after " + type.getName() + "; list them under \"methods\"");
    }
    bindings.putAll(bound);
    resources.add(resource);
  }

  private CrudMethod bind(Intent intent, Resource resource) {
    CrudMethod binding = CrudMethod.of(schema, intent.method, resource, intent.action);
    if (intent.qualified && intent.action == Action.LIST && binding.request().filters.isEmpty()) {
      throw new Unbound("it selects by something that is no field of " + resource.type().getName());
    }
    return binding;
  }

  private void refuse(Intent intent, Descriptor type, String reason) {
    reasons.put(intent.method, reason);
    Declaration.Choice choice = choices.get(intent.method);
    if (choice != null) {
      problems.add(
          choice.position(),
          intent.method.getName()
              + " cannot "
              + intent.action
              + " "
              + type.getName()
              + ": "
              + reason);
    }
  }

  /** The id; or else the field that Get and Delete ask by, such as {@code name} or {@code isbn}. */
  private static @Nullable FieldDescriptor key(Descriptor type, List<Intent> own) {
    FieldDescriptor id = Nouns.idOf(type);
    FieldDescriptor asked = null;
    for (Intent intent : own) {
      Descriptor request = intent.method.getInputType();
      if (intent.qualified
          || request.equals(type)
          || (intent.action != Action.GET && intent.action != Action.DELETE)) {
        continue;
      }
      if (id != null
          && (Annotations.nameField(type) != null
              || Identifiers.field(
                      request, Resource::canBeKey, new Resource(type, id, List.of()).keyNames())
                  != null)) {
        return id;
      }
      FieldDescriptor field =
          request.getFields().size() == 1
              ? request.getFields().get(0)
              : Identifiers.field(request, Kinds::isText, "name");
      if (asked == null && field != null && (id == null || field.getName().equals("name"))) {
        asked = Identifiers.field(type, Resource::canBeKey, field.getName());
      }
    }
    return asked != null ? asked : id;
  }

  private static List<NamePattern> patterns(
      Descriptor type, FieldDescriptor key, List<Intent> own) {
    Stream<NamePattern> declared =
        key.equals(Annotations.nameField(type))
            ? Annotations.patterns(type).stream()
            : Stream.empty();
    Stream<NamePattern> inPaths =
        own.stream()
            .filter(intent -> key.getName().equals("name") && intent.action == Action.GET)
            .flatMap(intent -> Annotations.patterns(intent.method).stream());
    return Stream.concat(declared, inPaths).filter(NamePattern::isInCollection).distinct().toList();
  }
}
