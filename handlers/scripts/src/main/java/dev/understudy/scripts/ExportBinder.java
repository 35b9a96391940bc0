package dev.understudy.scripts;

import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import dev.understudy.call.Interceptor;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.PassedOver;
import dev.understudy.input.Position;
import dev.understudy.input.Problems;
import dev.understudy.input.SourceText;
import dev.understudy.input.Suggestions;
import dev.understudy.schema.Schema;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.graalvm.polyglot.Value;
import org.jspecify.annotations.Nullable;

/** Runs script files, and binds what they export to methods. */
final class ExportBinder {
  private record Bound(Object target, Value function) {}

  private static final String INTERCEPT = "intercept";

  private final ScriptRuntime runtime;
  private final Set<Path> unsure;
  private final Problems problems;
  private final List<Export> found = new ArrayList<>();

  // A function that one script takes from another and exports again is bound once.
  private final Set<Bound> bound = new HashSet<>();

  ExportBinder(ScriptRuntime runtime, Set<Path> unsure, Problems problems) {
    this.unsure = unsure;
    this.runtime = runtime;
    this.problems = problems;
  }

  /** All files run before any is bound, as only then is it known which are merely imported. */
  List<Export> load(List<Path> files) {
    Map<Path, Value> modules = run(files);
    boolean allRan = !problems.hasErrors();
    modules.forEach(
        (file, exports) ->
            problems.attempt(
                () -> new LoadStep(runtime, file).inspect(() -> bind(file, exports, allRan))));
    return List.copyOf(found);
  }

  /** What each file exports, of those that ran. */
  Map<Path, Value> run(List<Path> files) {
    Map<Path, Value> modules = new LinkedHashMap<>();
    for (Path file : files) {
      try {
        modules.put(file, new LoadStep(runtime, file).evaluate());
      } catch (InvalidInputException e) {
        if (unsure.contains(file)) {
          problems.warn(
              Position.of(file.toString()),
              "passed over: it may hold handlers, but does not run. If it is your project's own, exclude it. "
                  + e.problems().get(0));
        } else {
          e.problems().forEach(problems::add);
        }
      }
    }
    return modules;
  }

  private void bind(Path file, Value exports, boolean allRan) {
    SourceText source = runtime.modules.source(file);
    Value handlers = exports.getMember("default");
    Value intercept = exports.getMember(INTERCEPT);
    // A script that failed may have been about to import this file.
    boolean imported = runtime.modules.isImported(file) || !allRan;
    if (!intercept.isNull()) {
      bindInterceptor(source, intercept);
    }
    boolean isTable =
        handlers.hasMembers() && !handlers.canExecute() && !handlers.hasArrayElements();
    Set<String> keys = isTable ? handlers.getMemberKeys() : Set.of();
    if (imported && !namesMethods(keys)) {
      return;
    }
    if (unsure.contains(file) && intercept.isNull() && !namesMethods(keys)) {
      passOver(source, keys);
      return;
    }
    keys.forEach(key -> bindHandler(source, handlers, key));
    if (!isTable && !handlers.isNull()) {
      problems.add(
          Places.of(source, "default"),
          "the default export must be an object that maps method names to functions");
    } else if (keys.isEmpty() && intercept.isNull()) {
      problems.note(
          Position.of(source.name()),
          "this script answers no method, and no other imports it; add `export default {...}`");
    }
  }

  private void passOver(SourceText source, Set<String> keys) {
    List<String> methods =
        Schema.methodsOf(runtime.schema.services()).stream()
            .map(MethodDescriptor::getName)
            .toList();
    Position place = Position.of(source.name());
    List<String> strays = keys.stream().filter(key -> !isMethod(key)).toList();
    boolean byService =
        runtime.schema.services().stream()
            .anyMatch(
                service ->
                    keys.contains(service.getName()) || keys.contains(service.getFullName()));
    if (byService) {
      problems.warn(
          place, "passed over: its keys are services; write each key as \"Service/Method\"");
    } else if (keys.stream().anyMatch(key -> Suggestions.nearest(key, methods) != null)) {
      problems.warn(
          place,
          "passed over: it looks like handlers, but there is no method \""
              + strays.get(0)
              + "\""
              + Suggestions.didYouMean(strays.get(0), methods));
    } else if (!keys.isEmpty()) {
      problems.passOver(PassedOver.FOREIGN, place, "passed over, as it names no method");
    }
  }

  /** A library's {@code get} may fit a method by chance, so such a name alone is not enough. */
  private boolean namesMethods(Set<String> keys) {
    List<String> methods = keys.stream().filter(this::isMethod).toList();
    return (!methods.isEmpty() && methods.size() == keys.size())
        || methods.stream().anyMatch(key -> !key.matches("[a-z]\\w*"))
        || keys.stream().anyMatch(key -> key.matches("/?([\\w.]+\\.)?[A-Z]\\w*/\\w+"));
  }

  private boolean isMethod(String key) {
    try {
      runtime.schema.method(key);
      return true;
    } catch (IllegalArgumentException e) {
      return false;
    }
  }

  private void bindHandler(SourceText source, Value handlers, String key) {
    Value function = handlers.getMember(key);
    Position place = Places.ofKey(source, key);
    try {
      if (key.equals(INTERCEPT) && !isMethod(key)) {
        throw new IllegalArgumentException(
            "intercept is not a method; export it by name: `export async function intercept`");
      }
      MethodDescriptor method = runtime.schema.method(key);
      String name = Schema.nameOf(method);
      if (!function.canExecute()) {
        throw new IllegalArgumentException(
            "the handler of " + name + " must be a function; for a fixed reply, use a stub");
      }
      if (!method.isServerStreaming() && runtime.guest.call("isGenerator", function).asBoolean()) {
        throw new IllegalArgumentException(
            name + " has one reply, so its handler cannot be a generator; remove the *");
      }
      if (bound.add(new Bound(method, function))) {
        Value driver =
            runtime.guest.call(
                "handler",
                handlers,
                key,
                name,
                method.isClientStreaming(),
                method.isServerStreaming());
        found.add(new Export(place, name, handler(place.wholeLine(), () -> driver)));
      }
    } catch (IllegalArgumentException e) {
      problems.add(source.problem(place.line(), place.column(), FromScript.describe(e)));
    }
  }

  private Interceptor handler(Position line, Supplier<Value> driver) {
    return (call, unused) -> {
      Stage stage = new Stage(runtime, line, call, null);
      if (call.method().isClientStreaming()) {
        stage.begin(driver, null);
      } else {
        call.receive(request -> stage.begin(driver, request));
      }
    };
  }

  private void bindInterceptor(SourceText source, Value intercept) {
    Position place = Places.of(source, INTERCEPT);
    if (!intercept.canExecute()) {
      problems.add(place, "intercept must be a function of (call, next)");
      return;
    }
    if (!bound.add(new Bound(INTERCEPT, intercept))) {
      return;
    }
    Predicate<MethodDescriptor> wanted = only(source, intercept.getMember("only"));
    Position line = place.wholeLine();
    // Filled on the loop's thread.
    Map<MethodDescriptor, Value> drivers = new HashMap<>();
    Function<MethodDescriptor, Value> newDriver =
        method ->
            runtime.guest.call(
                "interceptor", intercept, Schema.nameOf(method), method.isServerStreaming());
    Interceptor interceptor =
        (call, next) -> {
          if (wanted.test(call.method())) {
            new Stage(runtime, line, call, next)
                .begin(() -> drivers.computeIfAbsent(call.method(), newDriver), null);
          } else {
            next.handle(call);
          }
        };
    found.add(new Export(place, null, interceptor));
  }

  /** The methods that {@code intercept.only} lists, each by itself or by its service. */
  private Predicate<MethodDescriptor> only(SourceText source, @Nullable Value only) {
    if (only == null || only.isNull()) {
      return method -> true;
    }
    Set<MethodDescriptor> methods = new HashSet<>();
    for (Object item : only.hasArrayElements() ? only.as(Object[].class) : new Object[] {only}) {
      String name = item instanceof Value one && one.isString() ? one.asString() : "" + item;
      List<ServiceDescriptor> services =
          runtime.schema.servableServices().stream()
              .filter(service -> ("." + service.getFullName()).endsWith("." + name))
              .toList();
      services.forEach(service -> methods.addAll(service.getMethods()));
      try {
        if (services.isEmpty()) {
          methods.add(runtime.schema.method(name));
        }
      } catch (IllegalArgumentException e) {
        problems.add(
            Places.of(source, "intercept.only"),
            "intercept.only takes services and methods, and there is " + e.getMessage());
      }
    }
    return methods::contains;
  }
}
