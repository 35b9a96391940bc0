package dev.understudy.fakes.internal.resource;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import dev.understudy.document.Node;
import dev.understudy.fakes.internal.convention.Annotations;
import dev.understudy.fakes.internal.convention.Identifiers;
import dev.understudy.fakes.internal.convention.Kinds;
import dev.understudy.input.Problems;
import dev.understudy.input.Suggestions;
import dev.understudy.schema.Schema;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Binds a schema's methods to resources, and keeps the reason for each that it leaves alone. */
public final class Inference {
  /** Verbs that are not ours, and change nothing. */
  private static final Pattern LOOKING =
      Pattern.compile(
          "(batch_)?(search|query|check(?!_(in|out)(_|$))|watch|stream|subscribe|count|validate|verify|test|access|export|download|has|is|exists|show|scan|preview|compute|estimate|analy[sz]e|explain|wait|poll)(_.*)?");

  /**
   * Only a name with such a word is advised to be a delete, as nearly any request would suit one.
   */
  private static final Pattern DESTROYING =
      Pattern.compile(
          "(.*_)?(delete|remove|destroy|shred|purge|drop|erase|wipe|evict|forget|discard|kill|terminate|(un|de)register|revoke|retire|trash|dispose)(_.*)?");

  private static final Pattern FETCHING =
      Pattern.compile("(.*_)?(by|all|one|details?|info|load|view|select|browse)(_.*)?");

  /** Fields that say how or why to do a thing, and not to what. */
  private static final Pattern ASIDE =
      Pattern.compile(
          "(.*_)?((request|operation|trace|correlation|idempotency)_id|key|reason|comment|token|etag|version|locale)");

  public final Map<MethodDescriptor, CrudMethod> bindings = new LinkedHashMap<>();
  public final List<Resource> resources = new ArrayList<>();

  /** Methods that the settings say to leave alone. */
  public final Set<MethodDescriptor> declined = new HashSet<>();

  private final Map<MethodDescriptor, String> reasons = new HashMap<>();
  private final Schema schema;
  private final Problems problems;
  private final Map<Descriptor, List<Intent>> intents = new LinkedHashMap<>();
  private final Map<MethodDescriptor, Declaration.Choice> choices = new HashMap<>();

  /** Methods whose names do not tell enough. */
  private final Set<MethodDescriptor> misnamed = new HashSet<>();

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
                  declined.add(method);
                } else {
                  own.add(Intent.declared(method, declaration.type(), choice.action()));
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

  /** Why a method is not bound, and the setting that would bind it if there is one; or null. */
  public @Nullable String reason(MethodDescriptor method) {
    String reason = reasons.get(method);
    return reason == null || !misnamed.contains(method) ? reason : reason + advice(method);
  }

  /** Whether a method is not bound, though it looks as if it changes a record. */
  public boolean isUnboundWrite(MethodDescriptor method) {
    if (bindings.containsKey(method)
        || declined.contains(method)
        || Annotations.onlyReads(method)) {
      return false;
    }
    MethodName name = MethodName.of(method);
    boolean isAboutARecord = near(method).anyMatch(resource -> isAbout(method, resource));
    return name != null
        ? !name.action().onlyReads() && (isAboutARecord || reasons.containsKey(method))
        : isAboutARecord && !onlyLooks(method);
  }

  private static boolean onlyLooks(MethodDescriptor method) {
    MethodName name = MethodName.of(method);
    return name != null
        ? name.action().onlyReads()
        : Annotations.onlyReads(method)
            || LOOKING.matcher(Identifiers.of(method)).matches()
            || FETCHING.matcher(Identifiers.of(method)).matches();
  }

  private void readNames(ServiceDescriptor service) {
    Nouns nouns = new Nouns(service);
    for (MethodDescriptor method : service.getMethods()) {
      try {
        if (!choices.containsKey(method)) {
          Intent intent = Intent.of(method, nouns);
          intents.computeIfAbsent(intent.type(), unused -> new ArrayList<>()).add(intent);
        }
      } catch (Unbound e) {
        reasons.put(method, requireNonNull(e.getMessage()));
        misnamed.add(method);
      }
    }
  }

  private void bind(Descriptor type, List<Intent> own, @Nullable Declaration declaration) {
    Map<String, String> aliases = new HashMap<>();
    if (declaration != null) {
      declaration.fields().forEach((field, name) -> aliases.put(field.text(), name));
    }
    Resource resource =
        KeyInference.resource(
            type,
            own,
            declaration == null ? List.of() : declaration.key(),
            new Counterparts(aliases));
    if (resource == null) {
      own.forEach(
          intent ->
              reasons.put(
                  intent.method(),
                  type.getName()
                      + " has no id field; name one in "
                      + Resource.setting(type, "id")));
      if (declaration != null) {
        problems.add(
            declaration.position(),
            "cannot tell which field of " + type.getName() + " is its id; name it with \"id\"");
      }
      return;
    }
    Map<MethodDescriptor, CrudMethod> bound = new LinkedHashMap<>();
    for (Intent intent : own) {
      try {
        bound.put(intent.method(), bind(intent, resource));
      } catch (Unbound e) {
        refuse(intent, requireNonNull(e.getMessage()));
      }
    }
    // With no way to get records it would answer NOT_FOUND for ever, and hide the handlers after
    // it.
    if (declaration == null
        && bound.values().stream()
            .noneMatch(
                binding ->
                    resource.isSingleton()
                        ? binding.action().writes()
                        : binding.action().creates())) {
      bound
          .keySet()
          .forEach(
              method ->
                  reasons.put(
                      method,
                      "no method creates any "
                          + type.getName()
                          + "; give some in "
                          + resource.setting("records")));
      return;
    }
    if (declaration != null) {
      if (own.isEmpty()) {
        problems.note(
            declaration.position(),
            "no method is named after " + type.getName() + "; list them under \"methods\"");
      }
      declaration.fields().forEach((field, name) -> checkAlias(field, name, bound));
    }
    bindings.putAll(bound);
    resources.add(resource);
  }

  /** A name is only a hint, so the request must bear it out. */
  private CrudMethod bind(Intent intent, Resource resource) {
    CrudMethod binding = CrudMethod.of(schema, intent, resource);
    RequestShape request = binding.request();
    String name = resource.type().getName();
    String anyway =
        "; set "
            + resource.setting("methods." + intent.method().getName())
            + " to "
            + intent.action()
            + " to bind it anyway";
    if (intent.isQualified()
        && request.list != null
        && request.filters.isEmpty()
        && request.list.selectors().findAny().isEmpty()) {
      throw new Unbound(
          "it selects by something that is no field of "
              + name
              + "; "
              + resource.setting("fields")
              + " can map it");
    }
    if (intent.hasVerb("set")
        && intent.only() == null
        && (request.body == null
            || request.body.whole() == null
            || !isNamedIn(intent.method(), resource))) {
      throw new Unbound("it may not set a whole " + name + anyway);
    }
    FieldDescriptor input =
        request.body == null || intent.name() == null || intent.only() != null
            ? null
            : request.body.input();
    if (input != null
        && intent.method().getService().getMethods().stream()
            .anyMatch(other -> Kinds.holds(input, other.getOutputType()))) {
      throw new Unbound(
          "it writes a "
              + input.getMessageType().getName()
              + ", which is a thing of its own"
              + anyway);
    }
    if (intent.batch() && intent.hasVerb("replace", "put")) {
      throw new Unbound("it may also remove the records that it does not list" + anyway);
    }
    if (request.list != null
        && intent.name() != null
        && request.ignored().stream()
            .anyMatch(
                path ->
                    List.of("ids", "names", Identifiers.of(resource.type()) + "_ids")
                        .contains(path))) {
      throw new Unbound("it asks for records by something that is not their key" + anyway);
    }
    for (FieldDescriptor field : intent.method().getInputType().getFields()) {
      if (intent.name() == null || !request.ignored().contains(field.getName())) {
        continue;
      }
      String words = Identifiers.of(field);
      // Among the loose fields of a new record, one may simply have no place in it.
      boolean mayBeItsOwn =
          request.body != null && request.body.whole() == null && !words.endsWith("_id");
      if (intent.hasVerb("add", "remove")
          && resource.patterns().isEmpty()
          && Resource.canBeKey(field)
          && !mayBeItsOwn
          && !ASIDE.matcher(words).matches()) {
        throw new Unbound(
            "it may only link a " + name + " to what " + field.getName() + " names" + anyway);
      }
      if ((intent.action().creates() && words.equals("collection_id") && resource.isNamed())
          || (intent.batch()
              && resource.keyFields().stream()
                  .anyMatch(part -> part.getName().equals(field.getName())))) {
        throw new Unbound(
            "its " + field.getName() + " is part of the key, and would be left out" + anyway);
      }
    }
    return binding;
  }

  private void refuse(Intent intent, String reason) {
    reasons.put(intent.method(), reason);
    Declaration.Choice choice = choices.get(intent.method());
    if (choice != null) {
      problems.add(
          choice.position(),
          intent.method().getName()
              + " cannot "
              + intent.action()
              + " "
              + intent.type().getName()
              + ": "
              + reason);
    }
  }

  /** A mapping that does nothing is a slip. */
  private void checkAlias(Node.Scalar field, String name, Map<MethodDescriptor, CrudMethod> bound) {
    Set<String> known = new TreeSet<>();
    boolean works = false;
    for (Map.Entry<MethodDescriptor, CrudMethod> binding : bound.entrySet()) {
      Set<String> own = new HashSet<>();
      addFieldNames(
          binding.getKey().getInputType(),
          binding.getValue().resource().type(),
          new HashSet<>(),
          own);
      known.addAll(own);
      works |=
          own.contains(field.text())
              && (name.equals(Counterparts.NONE)
                  || binding.getValue().request().ignored().stream()
                      .noneMatch(path -> ("." + path).endsWith("." + field.text())));
    }
    if (!works) {
      problems.add(
          field.position(),
          known.contains(field.text())
              ? field.text()
                  + " cannot stand for \""
                  + name
                  + "\"; name a field of the resource that can hold it, a standard field such as page_size, or none"
              : "no request of this resource has a field \""
                  + field.text()
                  + "\""
                  + Suggestions.didYouMean(field.text(), known));
    }
  }

  private static void addFieldNames(
      Descriptor type, Descriptor resource, Set<Descriptor> seen, Set<String> names) {
    if (!type.equals(resource)
        && !type.getFullName().startsWith("google.protobuf.")
        && seen.add(type)) {
      for (FieldDescriptor field : type.getFields()) {
        names.add(field.getName());
        if (field.getJavaType() == FieldDescriptor.JavaType.MESSAGE) {
          addFieldNames(field.getMessageType(), resource, seen, names);
        }
      }
    }
  }

  /** The actions that the method's messages would suit, for the likeliest resource. */
  private String advice(MethodDescriptor method) {
    List<Resource> near = near(method).toList();
    List<Resource> named = near.stream().filter(resource -> isAbout(method, resource)).toList();
    for (Resource resource : named.isEmpty() && near.size() <= 3 ? near : named) {
      List<String> actions =
          Stream.of(Action.values())
              .filter(action -> isPlausible(method, action) && suits(method, resource, action))
              .map(Action::toString)
              .toList();
      if (!actions.isEmpty()) {
        return "; "
            + resource.setting("methods." + method.getName())
            + " can be "
            + String.join(" or ", actions);
      }
    }
    return "";
  }

  private static boolean isPlausible(MethodDescriptor method, Action action) {
    return action.onlyReads()
        ? onlyLooks(method)
        : !onlyLooks(method)
            && (action == Action.DELETE) == DESTROYING.matcher(Identifiers.of(method)).matches();
  }

  private boolean suits(MethodDescriptor method, Resource resource, Action action) {
    try {
      return CrudMethod.of(schema, Intent.declared(method, resource.type(), action), resource)
              .action()
          == action;
    } catch (Unbound e) {
      return false;
    }
  }

  /** The resources that the method's own service has. */
  private Stream<Resource> near(MethodDescriptor method) {
    return method.getService().getMethods().stream()
        .map(bindings::get)
        .filter(Objects::nonNull)
        .map(CrudMethod::resource)
        .distinct();
  }

  private static boolean isAbout(MethodDescriptor method, Resource resource) {
    return isNamedIn(method, resource)
        || RecordInRequest.locate(method.getOutputType(), resource.type()) != null;
  }

  private static boolean isNamedIn(MethodDescriptor method, Resource resource) {
    String noun = Identifiers.of(resource.type());
    return Identifiers.contains(Identifiers.of(method), noun)
        || Identifiers.singulars(Identifiers.of(method)).stream()
            .anyMatch(name -> Identifiers.endsWith(name, noun))
        || Identifiers.contains(Identifiers.of(method), noun + "s");
  }
}
