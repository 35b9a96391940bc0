package dev.understudy.binding;

import static java.util.Comparator.comparing;
import static java.util.stream.Collectors.joining;

import com.google.common.reflect.TypeToken;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import dev.understudy.input.Suggestions;
import dev.understudy.schema.Schema;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.ToLongFunction;

/** Works out which RPC each method of an object answers. */
final class HandlerObject {
  private final Object target;
  private final Binder binder;
  private final String className;
  private final Map<String, List<MethodDescriptor>> rpcsByName = new HashMap<>();
  private final List<Method> methods = new ArrayList<>();
  private final Set<MethodDescriptor> answered = new HashSet<>();

  HandlerObject(Object target, Binder binder) {
    this.target = target;
    this.binder = binder;
    this.className = Binder.nameOf(target.getClass());
  }

  void bind() {
    binder.check(className, this::bindAll);
  }

  private void bindAll() {
    methods.addAll(candidates(target.getClass()));
    List<ServiceDescriptor> services = services();
    for (ServiceDescriptor service : services) {
      for (MethodDescriptor rpc : service.getMethods()) {
        rpcsByName.computeIfAbsent(key(rpc.getName()), name -> new ArrayList<>(1)).add(rpc);
      }
    }
    List<Method> others = new ArrayList<>();
    for (Method method : methods) {
      if (method.isAnnotationPresent(Rpc.class) || !namesakes(method.getName()).isEmpty()) {
        binder.check(placeOf(method), () -> bindOne(method));
      } else {
        others.add(method);
      }
    }
    others.forEach(method -> binder.check(placeOf(method), () -> checkSpelling(method)));
    if (others.size() == methods.size()) {
      throw new IllegalArgumentException(
          target instanceof Class<?>
              ? "this is a class; give an instance of it"
              : "none of its methods has the name of an RPC; rename one, or mark it with @Rpc");
    }
  }

  private void bindOne(Method method) {
    Rpc named = method.getAnnotation(Rpc.class);
    MethodDescriptor rpc = choose(named == null ? method.getName() : named.value());
    answered.add(rpc);
    new Signature(target, method, rpc, placeOf(method), binder).bind();
  }

  /** Among namesakes, the service that fits most of the class's methods, and then its name. */
  private MethodDescriptor choose(String name) {
    List<MethodDescriptor> fits = namesakes(name);
    if (fits.isEmpty()) {
      return binder.schema.method(name);
    }
    fits = best(fits, rpc -> methodsFitting(rpc.getService()));
    fits = best(fits, rpc -> likenessOfName(rpc.getService()));
    if (fits.size() > 1) {
      throw new IllegalArgumentException(
          "the name fits "
              + fits.stream().map(Schema::nameOf).collect(joining(" and "))
              + "; choose with @Rpc");
    }
    return fits.get(0);
  }

  private long methodsFitting(ServiceDescriptor service) {
    return methods.stream()
        .flatMap(method -> namesakes(method.getName()).stream())
        .filter(rpc -> rpc.getService().equals(service))
        .count();
  }

  private long likenessOfName(ServiceDescriptor service) {
    String stem = key(service.getName()).replaceFirst("service$", "");
    return key(className).contains(stem) ? stem.length() : 0;
  }

  /** A method that answers nothing is a helper, unless it looks like a slip of the keyboard. */
  private void checkSpelling(Method method) {
    Set<ServiceDescriptor> own = new HashSet<>();
    answered.forEach(rpc -> own.add(rpc.getService()));
    List<String> open =
        rpcsByName.values().stream()
            .flatMap(List::stream)
            .filter(rpc -> own.isEmpty() || own.contains(rpc.getService()))
            .filter(rpc -> !answered.contains(rpc))
            .map(MethodDescriptor::getName)
            .sorted()
            .toList();
    String nearest = Suggestions.nearest(method.getName(), open);
    if (nearest != null && method.getDeclaringClass() == target.getClass()) {
      throw new IllegalArgumentException(
          "no RPC has this name; did you mean " + nearest + "? If it is a helper, make it private");
    }
  }

  private List<ServiceDescriptor> services() {

    Rpc named = target.getClass().getAnnotation(Rpc.class);
    if (named == null) {
      return binder.schema.services();
    }
    List<ServiceDescriptor> all = binder.schema.servableServices();
    String ending = "." + named.value();
    List<ServiceDescriptor> fits =
        all.stream().filter(service -> ("." + service.getFullName()).endsWith(ending)).toList();
    if (fits.isEmpty()) {
      List<String> names = all.stream().map(ServiceDescriptor::getName).toList();
      throw new IllegalArgumentException(
          "no service \"" + named.value() + "\"" + Suggestions.didYouMean(named.value(), names));
    }
    return fits;
  }

  private List<MethodDescriptor> namesakes(String name) {
    return rpcsByName.getOrDefault(key(name), List.of());
  }

  private String placeOf(Method method) {
    return className + "." + method.getName();
  }

  private static List<MethodDescriptor> best(
      List<MethodDescriptor> rpcs, ToLongFunction<MethodDescriptor> score) {
    long top = Collections.max(rpcs.stream().map(score::applyAsLong).toList());
    return rpcs.stream().filter(rpc -> score.applyAsLong(rpc) == top).toList();
  }

  /** Each method once, however often it is overridden, and with its {@link Rpc} if any has one. */
  private static List<Method> candidates(Class<?> type) {
    TypeToken<?> token = TypeToken.of(type);
    Map<String, Method> found = new LinkedHashMap<>();
    for (Class<?> declaring : token.getTypes().rawTypes()) {
      if (declaring.getName().startsWith("java.")) {
        continue;
      }
      for (Method method : declaring.getDeclaredMethods()) {
        boolean marked = method.isAnnotationPresent(Rpc.class);
        boolean hidden = (method.getModifiers() & (Modifier.PRIVATE | Modifier.STATIC)) != 0;
        if (!method.isSynthetic() && (marked || !(hidden || registers(method)))) {
          List<?> parameters =
              Arrays.stream(method.getGenericParameterTypes())
                  .map(parameter -> token.resolveType(parameter).getRawType())
                  .toList();
          found.merge(
              method.getName() + parameters,
              method,
              (lower, higher) -> marked && !lower.isAnnotationPresent(Rpc.class) ? higher : lower);
        }
      }
    }
    return found.values().stream().sorted(comparing(Method::getName)).toList();
  }

  /** A plugin may add itself, and a service may well have a method called Register. */
  private static boolean registers(Method method) {
    return Arrays.asList(method.getParameterTypes()).contains(JavaHandlers.class);
  }

  private static String key(String name) {
    return name.replace("_", "").toLowerCase(Locale.ROOT);
  }
}
