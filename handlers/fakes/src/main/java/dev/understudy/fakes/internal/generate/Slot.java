package dev.understudy.fakes.internal.generate;

import com.google.api.FieldBehavior;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor.JavaType;
import dev.understudy.fakes.internal.convention.Annotations;
import dev.understudy.fakes.internal.convention.Identifiers;
import dev.understudy.fakes.internal.convention.Kinds;
import dev.understudy.fakes.internal.convention.PageRequest;
import dev.understudy.fakes.internal.convention.PageRole;
import dev.understudy.fakes.internal.rules.Rules;
import dev.understudy.fakes.internal.value.Guesses;
import dev.understudy.fakes.internal.value.Maker;
import dev.understudy.fakes.internal.value.Makers;
import dev.understudy.message.FieldHabits;
import dev.understudy.message.GoodNews;
import dev.understudy.schema.Schema;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** All that is known, ahead of any call, about how to fill one field. */
final class Slot {
  final FieldDescriptor field;
  final String name;

  /** Makes one value, or is null where that is a message of {@link #nested} type. */
  final @Nullable Maker maker;

  final @Nullable Descriptor nested;
  final @Nullable Maker keyMaker;

  /** The types to pack, for an Any whose rules list them. */
  final List<Descriptor> packed;

  final int fewest;
  final int most;
  final boolean unique;
  final boolean mandatory;

  /** An enum that is left out reads as unspecified. */
  final boolean isEnum;

  /** Whether a successful reply would not have it. */
  final boolean unwanted;

  final @Nullable PageRole pageRole;
  final boolean groupsPaging;

  /** Null unless custom rules bear on it. */
  final @Nullable Guesses guesses;

  Slot(FieldDescriptor field, Collection<String> messageExpressions, Schema schema, Makers makers) {
    this.field = field;
    name = Identifiers.of(field);
    Rules rules = Rules.of(field);
    Rules typed = rules.ofType();
    Rules each = field.isRepeated() ? typed.part(field.isMapField() ? "values" : "items") : rules;
    FieldDescriptor element = Kinds.elementOf(field);
    Maker usual = makers.of(field, element, each.ofType());
    Object success = GoodNews.codeOfSuccess(field);
    // Its rules may refuse that, and then any value will do.
    maker =
        success == null || usual == null
            ? usual
            : draw -> draw.refusals() == 0 ? success : usual.make(draw);
    nested = maker == null ? element.getMessageType() : null;
    keyMaker =
        field.isMapField()
            ? makers.of(field, Kinds.keyOf(field), typed.part("keys").ofType())
            : null;
    packed =
        each.part("any").all("in").stream()
            .map(url -> schema.findMessage(url.toString().replaceFirst(".*/", "")))
            .filter(Objects::nonNull)
            .toList();
    fewest = Math.max(typed.atLeast("min_items", "min_pairs"), rules.is("required") ? 1 : 0);
    most = typed.atMost("max_items", "max_pairs");
    unique = field.isMapField() || typed.is("unique");
    mandatory = field.isRequired() || fewest > 0;
    isEnum = !field.isRepeated() && field.getJavaType() == JavaType.ENUM;
    unwanted =
        !mandatory
            && success == null
            && (GoodNews.tellsOfTrouble(field)
                || (!(isEnum && !field.hasPresence())
                    && (FieldHabits.BAD_NEWS.matcher(name).matches()
                        || Annotations.behaviours(field).contains(FieldBehavior.INPUT_ONLY)
                        || (element.getJavaType() == JavaType.MESSAGE
                            && element
                                .getMessageType()
                                .getFullName()
                                .equals("google.rpc.Status")))));
    pageRole = PageRole.of(field);
    groupsPaging = PageRequest.groupsPaging(field);
    List<String> expressions = new ArrayList<>(messageExpressions);
    expressions.removeIf(source -> !isNamedIn(source));
    expressions.addAll(rules.expressions().values());
    expressions.addAll(field.isRepeated() ? each.expressions().values() : List.of());
    guesses = expressions.isEmpty() ? null : new Guesses(expressions);
  }

  /** Whether a custom rule of the message names this field. */
  boolean isNamedIn(String expression) {
    return Pattern.compile("this\\." + field.getName() + "\\b").matcher(expression).find();
  }
}
