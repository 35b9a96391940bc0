package dev.understudy.fakes.internal.crud;

import static java.util.Objects.requireNonNullElse;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.fakes.internal.convention.Identifiers;
import dev.understudy.fakes.internal.convention.Kinds;
import dev.understudy.message.WellKnownTypes;
import io.grpc.StatusRuntimeException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Copies the fields that an update names from the new record into the stored one. */
final class Patch {
  private static final int MAX_DEPTH = 100;
  private static final Pattern SEGMENT = Pattern.compile("`((?:[^`]++|``)*+)`(?=\\.|$)|[^.]*");

  private final String path;
  private final List<String> segments = new ArrayList<>();

  /** The path by the fields' and keys' own names. */
  private final StringJoiner named = new StringJoiner(".");

  private Patch(String path, Descriptor type) {
    this.path = path;
    Matcher segment = SEGMENT.matcher(path);
    for (int at = 0; at <= path.length() && segment.find(at); at = segment.end() + 1) {
      segments.add(
          segment.group(1) != null ? segment.group(1).replace("``", "`") : segment.group());
      // A recursive type would let a path be as deep as it is long.
      if (segments.size() > MAX_DEPTH) {
        throw CrudStatuses.invalid(
            "a path in the update mask is over the limit of " + MAX_DEPTH + " levels");
      }
    }
    // Some clients write book.title for title.
    String owner = Identifiers.of(type);
    if (segments.size() > 1
        && segments.get(0).equals(owner)
        && type.findFieldByName(owner) == null) {
      segments.remove(0);
    }
  }

  /**
   * Copies what each path of a field mask names; a field that is unset is cleared.
   *
   * @param named gets each path, in the schema's spelling
   */
  static DynamicMessage masked(
      DynamicMessage stored, DynamicMessage update, List<String> paths, Set<String> named) {
    DynamicMessage result = stored;
    for (String path : paths) {
      Patch patch = new Patch(path, stored.getDescriptorForType());
      result = patch.copy(result, update, 0);
      named.add(patch.named.toString());
    }
    return result;
  }

  /** Copies the fields that are set, at every depth. Lists and maps are replaced whole. */
  static DynamicMessage populated(DynamicMessage stored, DynamicMessage update) {
    DynamicMessage.Builder result = stored.toBuilder();
    update
        .getAllFields()
        .forEach(
            (field, value) ->
                result.setField(
                    field,
                    Kinds.isMessage(field)
                            && !WellKnownTypes.hasJsonForm(field.getMessageType())
                            && !field.getMessageType().getFullName().startsWith("google.type.")
                        ? populated((DynamicMessage) stored.getField(field), (DynamicMessage) value)
                        : value));
    return result.buildPartial();
  }

  static void copy(DynamicMessage.Builder target, DynamicMessage source, FieldDescriptor field) {
    if (Kinds.isSet(source, field)) {
      target.setField(field, source.getField(field));
    } else {
      target.clearField(field);
    }
  }

  private DynamicMessage copy(DynamicMessage stored, DynamicMessage update, int index) {
    if (isWhole(index)) {
      return update;
    }
    Descriptor type = stored.getDescriptorForType();
    // The keys of a Struct are written as if they were its fields.
    FieldDescriptor implied =
        switch (type.getFullName()) {
          case "google.protobuf.Struct" ->
              segments.get(index).equals("fields") && index + 1 < segments.size()
                  ? null
                  : type.findFieldByName("fields");
          case "google.protobuf.Value" -> type.findFieldByName("struct_value");
          default -> null;
        };
    FieldDescriptor field =
        implied != null ? implied : Identifiers.field(type, any -> true, segments.get(index));
    if (field == null) {
      throw refusal("which is no field of " + type.getName());
    }
    named.add(field.getName());
    int next = implied != null ? index : index + 1;
    DynamicMessage.Builder result = stored.toBuilder();
    if (isWhole(next)
        && (next == segments.size() || field.isRepeated() || Kinds.isMessage(field))) {
      copy(result, update, field);
    } else if (field.isMapField()) {
      result.setField(field, entries(stored, update, field, next));
    } else if (Kinds.isMessage(field)) {
      DynamicMessage inner =
          copy(
              (DynamicMessage) stored.getField(field),
              (DynamicMessage) update.getField(field),
              next);
      if (stored.hasField(field) || update.hasField(field)) {
        result.setField(field, inner);
      }
    } else {
      throw refusal(
          field.isRepeated()
              ? "but a list is only changed whole; use " + named
              : "which is no field of " + type.getName());
    }
    return result.buildPartial();
  }

  private boolean isWhole(int index) {
    return index == segments.size()
        || (index == segments.size() - 1 && segments.get(index).equals("*") && !path.endsWith("`"));
  }

  private List<DynamicMessage> entries(
      DynamicMessage stored, DynamicMessage update, FieldDescriptor map, int index) {
    Map<String, DynamicMessage> before = byKey(stored, map);
    Map<String, DynamicMessage> after = byKey(update, map);
    FieldDescriptor value = Kinds.elementOf(map);
    // A key may have dots in it, and clients seldom quote it.
    String rest = String.join(".", segments.subList(index, segments.size()));
    String whole = spelling(rest, after, before);
    boolean goesOn =
        index + 1 < segments.size()
            && Kinds.isMessage(value)
            && !after.containsKey(whole)
            && !before.containsKey(whole);
    String key = goesOn ? spelling(segments.get(index), after, before) : whole;
    named.add(key);
    DynamicMessage old = before.get(key);
    DynamicMessage given = after.get(key);
    if (old == null
        && given == null
        && (goesOn
            || rest.contains("*")
            || before.containsKey(segments.get(index))
            || after.containsKey(segments.get(index)))) {
      throw refusal(
          rest.contains("*")
              ? "but * may only end a path"
              : goesOn
                  ? "but " + map.getName() + " has no such key"
                  : "but the values of " + map.getName() + " have no fields");
    }
    if (goesOn) {
      Function<@Nullable DynamicMessage, DynamicMessage> valueOf =
          entry ->
              entry == null
                  ? DynamicMessage.getDefaultInstance(value.getMessageType())
                  : (DynamicMessage) entry.getField(value);
      before.put(
          key,
          requireNonNullElse(old, given).toBuilder()
              .setField(value, copy(valueOf.apply(old), valueOf.apply(given), index + 1))
              .buildPartial());
    } else {
      before.compute(key, (unused, dropped) -> given);
    }
    return List.copyOf(before.values());
  }

  /** A mask in JSON has its capitals turned into underscores, those of keys too. */
  private static String spelling(String key, Map<String, ?> first, Map<String, ?> second) {
    for (Map<String, ?> entries : List.of(first, second)) {
      if (entries.containsKey(key)) {
        return key;
      }
      for (String own : entries.keySet()) {
        if (own.replaceAll("[A-Z]", "_$0").toLowerCase(Locale.ROOT).equals(key)) {
          return own;
        }
      }
    }
    return key;
  }

  private static Map<String, DynamicMessage> byKey(DynamicMessage owner, FieldDescriptor map) {
    Map<String, DynamicMessage> entries = new LinkedHashMap<>();
    for (Object item : (List<?>) owner.getField(map)) {
      Object key = ((DynamicMessage) item).getField(Kinds.keyOf(map));
      entries.put(
          (key instanceof Number number ? Kinds.wholeNumber(Kinds.keyOf(map), number) : key)
              .toString(),
          (DynamicMessage) item);
    }
    return entries;
  }

  private StatusRuntimeException refusal(String why) {
    return CrudStatuses.invalid("the update mask has " + CrudStatuses.quote(path) + ", " + why);
  }
}
