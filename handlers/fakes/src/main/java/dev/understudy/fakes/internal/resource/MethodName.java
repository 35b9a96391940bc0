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
 * @param batch whether a word such as "batch" came before the verb
 */
record MethodName(Action action, String verb, String noun, boolean qualified, boolean batch) {
  /** Null if the name neither begins nor ends with a known verb. */
  static @Nullable MethodName of(MethodDescriptor method) {
    String full = Identifiers.of(method);
    String name = full.replaceFirst("_by_.*", "");
    String single = name.replaceFirst("^(batch|bulk|multi)_", "");
    boolean qualified = !name.equals(full);
    for (boolean verbFirst : List.of(true, false)) {
      for (Action action : Action.values()) {
        for (String verb : action.verbs) {
          if (verbFirst && (single + "_").startsWith(verb + "_")) {
            return of(
                action, verb, single.substring(verb.length()), qualified, !single.equals(name));
          }
          // At the end of a name, "set" is a noun.
          if (!verbFirst && name.endsWith("_" + verb) && !verb.equals("set")) {
            return of(
                action, verb, name.substring(0, name.length() - verb.length()), qualified, false);
          }
        }
      }
    }
    return null;
  }

  private static MethodName of(
      Action action, String verb, String rest, boolean qualified, boolean batch) {
    List<String> words = new ArrayList<>(Identifiers.words(rest));
    if (!words.isEmpty() && Set.of("one", "new", "a", "an").contains(words.get(0))) {
      words.remove(0);
    }
    int last = words.size() - 1;
    boolean list = action == Action.GET && last >= 0 && words.get(last).equals("list");
    return new MethodName(
        list ? Action.LIST : action,
        verb,
        String.join("_", list ? words.subList(0, last) : words),
        qualified,
        batch);
  }
}
