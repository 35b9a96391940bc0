package dev.understudy.fakes.internal.value;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumDescriptor;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.FileDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import dev.understudy.Lazy;
import dev.understudy.fakes.internal.convention.Annotations;
import dev.understudy.fakes.internal.convention.Identifiers;
import dev.understudy.fakes.internal.convention.Kinds;
import dev.understudy.fakes.internal.convention.NamePattern;
import dev.understudy.fakes.internal.rules.Rules;
import dev.understudy.schema.Schema;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Chooses how to make the values of a field. Safe from any thread. */
public final class Makers {
  private static final Pattern PLACEHOLDER =
      Pattern.compile("(.*_)?(UNSPECIFIED|UNKNOWN|UNDEFINED|UNSET|INVALID|UNRECOGNIZED)");
  private static final Pattern OUTCOME =
      Pattern.compile("(error|result|status)?_?code|error|result|outcome");
  private static final Pattern SUCCESS =
      Pattern.compile("(.*(?<!NOT)_)?(OK|SUCCESS|NO_ERROR|NONE)");
  private static final Pattern GOOD_NEWS =
      Pattern.compile(
          "(is_)?(ok|success|successful|succeeded|done|valid|found|healthy|acknowledged)");

  private final Schema schema;
  private final Supplier<Map<String, NamePattern>> resourceNames;

  public Makers(Schema schema) {
    this.schema = schema;
    this.resourceNames = new Lazy<>(this::indexResourceNames);
  }

  /** Loads the word lists, which takes a moment. */
  public static void warmUp() {
    Vocabulary.NOUN.any(new Draw(0, true, ""));
  }

  /** Makes ids for a string field: UUIDs, unless its rules want something else. */
  public static Maker ofIds(FieldDescriptor field) {
    return new RuledText(Formats::uuid, Rules.of(field).ofType())::make;
  }

  /**
   * The maker of single values, or null for a message that is to be made field by field.
   *
   * @param field the field as declared, which lends its name and annotations
   * @param element what is to be made: the same field, or the key or value of a map's entry
   * @param rules those for the element's type
   */
  public @Nullable Maker of(FieldDescriptor field, FieldDescriptor element, Rules rules) {
    String name = field.isMapField() && element.getNumber() == 1 ? "key" : Identifiers.of(field);
    String owner = Identifiers.of(field.getContainingType());
    // In a message that only wraps a value, such as Decimal, the message's name says more.
    name = name.equals("value") ? owner : name;
    Maker usual =
        switch (element.getJavaType()) {
          case STRING -> text(field, name, owner, rules);
          case BYTE_STRING -> Bytes.maker(rules);
          case BOOLEAN ->
              GOOD_NEWS.matcher(name).matches()
                  ? draw -> draw.refusals() == 0 || draw.coin()
                  : Draw::coin;
          case ENUM -> constant(element.getEnumType(), name, rules);
          case MESSAGE -> wellKnown(field, element, name, rules);
          default -> Numbers.number(element, name, rules);
        };
    return usual == null || Kinds.holdsWrappers(element)
        ? usual
        : preferringListed(usual, element, rules);
  }

  private Maker text(FieldDescriptor field, String name, String owner, Rules rules) {
    NamePattern pattern = resourceName(field);
    Function<Draw, String> named =
        pattern != null
            ? draw -> pattern.fill(draw.parent, collection -> Formats.slug(draw))
            : Objects.requireNonNullElse(
                Formats.named(Annotations.format(field)), Texts.suiting(name, owner));
    // Word lists run out in a long list that may have no repeats.
    Function<Draw, String> varied =
        draw -> named.apply(draw) + (draw.refusals() > 8 && draw.coin() ? draw.below(100_000) : "");
    return rules.isEmpty() ? varied::apply : new RuledText(varied, rules)::make;
  }

  private @Nullable NamePattern resourceName(FieldDescriptor field) {
    Descriptor owner = field.getContainingType();
    if (field.equals(Annotations.nameField(owner))) {
      return Annotations.patterns(owner).stream().findFirst().orElse(null);
    }
    String referred = Annotations.referredType(field);
    return referred == null ? null : resourceNames.get().get(referred);
  }

  private Map<String, NamePattern> indexResourceNames() {
    Map<String, NamePattern> patterns = new HashMap<>();
    for (FileDescriptor file : schema.files()) {
      for (Descriptor type : file.getMessageTypes()) {
        Annotations.patterns(type)
            .forEach(
                pattern ->
                    patterns.putIfAbsent(
                        requireNonNull(Annotations.resource(type)).getType(), pattern));
      }
    }
    return patterns;
  }

  private static Maker constant(EnumDescriptor type, String name, Rules rules) {
    List<EnumValueDescriptor> allowed =
        type.getValues().stream()
            // An alias reads back as the first name with its number.
            .filter(value -> value.equals(type.findValueByNumber(value.getNumber())))
            .filter(value -> !rules.all("not_in").contains(value.getNumber()))
            .toList();
    List<EnumValueDescriptor> meaningful =
        allowed.stream().filter(value -> !isPlaceholder(value)).toList();
    List<EnumValueDescriptor> specified =
        allowed.stream().filter(value -> !value.getName().endsWith("UNSPECIFIED")).toList();
    List<EnumValueDescriptor> successes =
        allowed.stream()
            .filter(
                value ->
                    OUTCOME.matcher(name).matches()
                        && SUCCESS
                            .matcher(Identifiers.of(value).toUpperCase(Locale.ROOT))
                            .matches())
            .toList();
    List<EnumValueDescriptor> choices =
        Stream.of(successes, meaningful, specified, allowed)
            .filter(list -> !list.isEmpty())
            .findFirst()
            .orElse(type.getValues());
    return draw -> draw.pick(choices);
  }

  private static boolean isPlaceholder(EnumValueDescriptor value) {
    return PLACEHOLDER.matcher(Identifiers.of(value).toUpperCase(Locale.ROOT)).matches();
  }

  private @Nullable Maker wellKnown(
      FieldDescriptor field, FieldDescriptor element, String name, Rules rules) {
    Descriptor type = element.getMessageType();
    if (Kinds.holdsWrappers(element)) {
      FieldDescriptor inner = type.findFieldByNumber(1);
      Maker maker = requireNonNull(of(field, inner, rules));
      return draw -> DynamicMessage.newBuilder(type).setField(inner, maker.make(draw)).build();
    }
    return switch (type.getFullName()) {
      case "google.protobuf.Timestamp" -> Numbers.timestamp(element, name, rules);
      case "google.protobuf.Duration" -> Numbers.duration(element, rules);
      default -> WellKnown.maker(type, rules);
    };
  }

  /**
   * Rules may list the values: {@code const} and {@code in} as a must, {@code example} as a hint.
   */
  private static Maker preferringListed(Maker usual, FieldDescriptor element, Rules rules) {
    Object constant = rules.get("const");
    List<Object> allowed = convert(constant != null ? List.of(constant) : rules.all("in"), element);
    List<Object> examples = convert(rules.all("example"), element);
    if (!allowed.isEmpty()) {
      return draw -> draw.pick(allowed);
    }
    return examples.isEmpty()
        ? usual
        : draw -> draw.refusals() == 0 ? draw.pick(examples) : usual.make(draw);
  }

  private static List<Object> convert(List<?> listed, FieldDescriptor element) {
    if (element.getJavaType() == FieldDescriptor.JavaType.ENUM) {
      List<EnumValueDescriptor> values =
          listed.stream()
              .map(
                  number ->
                      element.getEnumType().findValueByNumberCreatingIfUnknown((Integer) number))
              .toList();
      List<EnumValueDescriptor> meaningful =
          values.stream().filter(value -> !isPlaceholder(value)).toList();
      return List.copyOf(meaningful.isEmpty() ? values : meaningful);
    }
    if (element.getJavaType() == FieldDescriptor.JavaType.MESSAGE) {
      // The "in" of an Any or a FieldMask lists strings, which are no values of the field.
      return listed.stream()
          .filter(Message.class::isInstance)
          .<Object>map(value -> WellKnown.as(element.getMessageType(), (Message) value))
          .toList();
    }
    return List.copyOf(listed);
  }

  /** The maker of a whole reply that has a JSON form of its own, such as Timestamp; else null. */
  public static @Nullable Maker ofWhole(Descriptor type) {
    return switch (type.getFullName()) {
      case "google.protobuf.Timestamp" ->
          draw -> Kinds.time(type, Moments.LATELY.any(draw).getEpochSecond(), 0);
      case "google.protobuf.Duration" -> draw -> Kinds.time(type, draw.between(1, 3600), 0);
      default -> WellKnown.maker(type, Rules.NONE);
    };
  }
}
