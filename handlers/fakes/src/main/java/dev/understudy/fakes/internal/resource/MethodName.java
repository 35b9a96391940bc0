package dev.understudy.fakes.internal.resource;

import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.fakes.internal.convention.Identifiers;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A method's name taken apart, as {@code ListOrdersByCustomer} is into list and orders.
 *
 * @param noun in snake_case; empty if the name is only a verb
 * @param qualified whether it went on with "by" something
 */
record MethodName(Action action, String noun, boolean qualified) {
  /** Null if the name neither begins nor ends with a known verb. */
  static @Nullable MethodName of(MethodDescriptor method) {
    String full = Identifiers.of(method);
    String name = full.replaceFirst("_by_.*", "");
    for (boolean verbFirst : List.of(true, false)) {
      for (Action action : Action.values()) {
        for (String verb : action.verbs) {
          if (verbFirst ? (name + "_").startsWith(verb + "_") : name.endsWith("_" + verb)) {
            String rest =
                verbFirst
                    ? name.substring(verb.length())
                    : name.substring(0, name.length() - verb.length());
            return of(action, rest, !name.equals(full));
          }
        }
      }
    }
    return null;
  }

  private static MethodName of(Action action, String rest, boolean qualified) {
    List<String> words = new ArrayList<>(Identifiers.words(rest));
    if (!words.isEmpty() && Set.of("one", "new", "a", "an").contains(words.get(0))) {
      words.remove(0);
    }
    int last = words.size() - 1;
    if (action == Action.GET && last >= 0 && words.get(last).equals("list")) {
      return new MethodName(Action.LIST, String.join("_", words.subList(0, last)), qualified);
    }
    return new MethodName(action, String.join("_", words), qualified);
  }
}
