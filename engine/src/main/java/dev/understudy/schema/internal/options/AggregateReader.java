package dev.understudy.schema.internal.options;

import com.google.protobuf.ByteString;
import dev.understudy.input.Suggestions;
import dev.understudy.schema.internal.tree.Cursor;
import dev.understudy.schema.internal.tree.Decl;
import dev.understudy.schema.internal.tree.FeatureValues;
import dev.understudy.schema.internal.tree.FieldDecl;
import dev.understudy.schema.internal.tree.MessageDecl;
import dev.understudy.schema.internal.tree.Mistake;
import dev.understudy.schema.internal.tree.Token;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Reads an option's value in protobuf's text format. protobuf-java's reader would need descriptors,
 * which do not exist yet for a file's own types, and knows nothing of scopes or of our positions.
 */
final class AggregateReader {
  private static final Comparator<FieldDecl> BY_NUMBER = Comparator.comparingInt(f -> f.number);
  private static final Set<String> ANY_HOSTS = Set.of("type.googleapis.com", "type.googleprod.com");

  private final Cursor in;
  private final OptionTarget target;

  AggregateReader(Cursor in, OptionTarget target) {
    this.in = in;
    this.target = target;
  }

  /** Reads a message in braces or angle brackets, and gives it encoded. */
  ByteString message(MessageDecl type, String path) {
    Token open = in.peek();
    if (!in.take("{") && !in.take("<")) {
      throw Mistake.expected("\"{\" to start a message of type " + type.name(), open);
    }
    Map<FieldDecl, List<Object>> values = new TreeMap<>(BY_NUMBER);
    while (!in.take(open.is("{") ? "}" : ">")) {
      entry(type, values, path);
      skipSeparator();
    }
    for (FieldDecl field : type.fields) {
      if (type.isMapEntry() && field.type != null) {
        values.putIfAbsent(field, List.of(Encoder.zero(field)));
      } else if (FeatureValues.isRequired(field) && !values.containsKey(field)) {
        throw new Mistake(open, type.name() + " requires \"" + field.name() + "\"; set it");
      }
    }
    return Encoder.message(type, values);
  }

  private void entry(MessageDecl type, Map<FieldDecl, List<Object>> values, String path) {
    boolean bracketed = in.take("[");
    Token name = bracketed ? bracketedName() : in.expect(Token.Kind.NAME, "a field's name");
    if (bracketed && type.fullName().equals("google.protobuf.Any")) {
      any(name, type, values);
      return;
    }
    FieldDecl field;
    if (bracketed) {
      in.expect("]");
      field = target.extensions().find(name, type, target.decl(), type.scope());
    } else {
      field = field(name, type);
    }
    if (field == null) {
      skipValue();
      return;
    }
    target.checkUse(field, name);
    checkUnset(field, name, values.keySet());
    if (field.isMessage()) {
      in.take(":");
    } else {
      in.expect(":");
    }
    if (!field.isRepeated() || !in.take("[")) {
      value(field, values, path);
    } else if (!in.take("]")) {
      do {
        value(field, values, path);
      } while (in.take(","));
      in.expect("]");
    }
  }

  private Token bracketedName() {
    if (in.peek().is(".")) {
      throw new Mistake(in.peek(), "a name in [] cannot start with a dot; remove it");
    }
    return in.dottedName("an extension's name");
  }

  private void value(FieldDecl field, Map<FieldDecl, List<Object>> values, String ownerPath) {
    String path = ownerPath + "/" + field.number;
    Token at = in.peek();
    Object value =
        field.typeDecl instanceof MessageDecl type
            ? message(type, path)
            : target.checked(OptionScalars.read(in, field, OptionScalars.Dialect.AGGREGATE), at);
    if (field.isRepeated() || FeatureValues.hasPresence(field) || !Encoder.isZero(value)) {
      values.computeIfAbsent(field, key -> new ArrayList<>(1)).add(value);
      target.markSet(path);
    }
  }

  /** Null for a reserved name, whose value is ignored. */
  private static @Nullable FieldDecl field(Token name, MessageDecl type) {
    if (type.members.get(name.text()) instanceof FieldDecl field && !field.isExtension()) {
      return field;
    }
    // A group goes by the name of its type too.
    if (type.members.get(name.text().toLowerCase(Locale.ROOT)) instanceof FieldDecl group
        && !group.isExtension()
        && FeatureValues.isDelimited(group)
        && group.typeDecl != null
        && group.typeDecl.equals(type.members.get(name.text()))) {
      return group;
    }
    if (type.reservedNames.stream().anyMatch(reserved -> reserved.is(name.text()))) {
      return null;
    }
    throw noSuchField(name, type);
  }

  static RuntimeException noSuchField(Token name, MessageDecl type) {
    return type.damaged
        ? new AlreadyReported()
        : new Mistake(
            name,
            "no field %s in %s%s"
                .formatted(
                    name.describe(),
                    type.fullName(),
                    Suggestions.didYouMeanOrList(
                        name.text(), type.fields.stream().map(Decl::name).toList())));
  }

  private static void checkUnset(FieldDecl field, Token name, Set<FieldDecl> set) {
    if (!field.isRepeated() && set.contains(field)) {
      throw new Mistake(name, name.describe() + " is already set; keep one");
    }
    if (field.oneof == null) {
      return;
    }
    for (FieldDecl other : set) {
      if (field.oneof.equals(other.oneof)) {
        throw new Mistake(
            name,
            "%s and \"%s\" are both in oneof %s; keep one"
                .formatted(name.describe(), other.name(), field.oneof.name()));
      }
    }
  }

  /** Reads the rest of {@code [type.googleapis.com/pkg.Type] { ... }}. */
  private void any(Token host, MessageDecl any, Map<FieldDecl, List<Object>> values) {
    if (!ANY_HOSTS.contains(host.text()) || any.fields.size() != 2) {
      throw Mistake.expected("type.googleapis.com/ and a message's name", host);
    }
    if (!values.isEmpty()) {
      throw new Mistake(host, "this Any is already set; keep one value");
    }
    in.expect("/");
    Token name = bracketedName();
    in.expect("]");
    in.take(":");
    ByteString payload = message(target.extensions().message(name), "any");
    values.put(
        any.fields.get(0), List.of(ByteString.copyFromUtf8(host.text() + "/" + name.text())));
    if (!payload.isEmpty()) {
      values.put(any.fields.get(1), List.of(payload));
    }
  }

  /** Checks the form of a value whose type is not known. */
  private void skipValue() {
    boolean hasColon = in.take(":");
    if (hasColon && in.take("[")) {
      if (!in.take("]")) {
        do {
          skipElement(true);
        } while (in.take(","));
        in.expect("]");
      }
    } else {
      skipElement(hasColon);
    }
  }

  private void skipElement(boolean mayBeScalar) {
    Token first = in.peek();
    if (in.take("{") || in.take("<")) {
      while (!in.take(first.is("{") ? "}" : ">")) {
        in.expect(Token.Kind.NAME, "a field's name");
        skipValue();
        skipSeparator();
      }
    } else if (mayBeScalar && first.kind() == Token.Kind.STRING) {
      in.string("a string");
    } else {
      in.take("-");
      if (!mayBeScalar || in.atEnd() || in.next().kind() == Token.Kind.MARK) {
        throw Mistake.expected(mayBeScalar ? "a value" : "\":\"", first);
      }
    }
  }

  private void skipSeparator() {
    if (!in.take(",")) {
      in.take(";");
    }
  }
}
