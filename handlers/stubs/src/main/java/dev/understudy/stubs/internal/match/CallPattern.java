package dev.understudy.stubs.internal.match;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.Problems;
import dev.understudy.message.MessageReader;
import dev.understudy.schema.Schema;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * A stub's {@code when}, {@code whenAny}, {@code whenSequence} and {@code whenMetadata} together.
 * Immutable.
 */
public final class CallPattern {
  /** Every call fits this. */
  public static final CallPattern ANY = new CallPattern(new Structure.All(List.of()));

  final Matcher root;

  private CallPattern(Matcher root) {
    this.root = root;
  }

  /**
   * Reads those keys from a stub, reporting what does not fit the request's type. With no type, it
   * reads only the metadata.
   */
  public static CallPattern read(
      Node.Mapping stub,
      @Nullable Descriptor requestType,
      Schema schema,
      MessageReader values,
      Problems problems) {
    MatcherReader reader = new MatcherReader(schema, values, problems);
    List<Matcher> parts = new ArrayList<>();
    if (requestType != null) {
      addRequestParts(stub, new Shape.Whole(requestType), reader, parts);
    }
    Node metadata = stub.get("whenMetadata");
    Node.Mapping keys =
        metadata == null || metadata.isNull()
            ? null
            : problems.attempt(() -> Nodes.asMapping(metadata, "whenMetadata"));
    if (keys != null) {
      for (Node.Entry entry : keys.entries()) {
        String name = entry.key().text().toLowerCase(Locale.ROOT);
        if (!isMetadataKey(name)) {
          problems.add(
              entry.key().position(),
              "\""
                  + entry.key().text()
                  + "\" is not a metadata key; write the key first, then its value or operator");
          continue;
        }
        parts.add(
            new Structure.At(
                new Step.Header(name), reader.read(entry.value(), new Shape.Header(name))));
      }
    }
    return new CallPattern(
        parts.size() == 1 ? parts.get(0) : new Structure.All(List.copyOf(parts)));
  }

  private static void addRequestParts(
      Node.Mapping stub, Shape request, MatcherReader reader, List<Matcher> parts) {
    Node when = stub.get("when");
    if (when != null && !when.isNull() && !isEmptyMapping(when)) {
      parts.add(new Structure.At(Step.Root.REQUEST, reader.read(when, request)));
    }
    Node any = stub.get("whenAny");
    if (any != null) {
      Matcher one =
          reader.read(any.isNull() ? new Node.Mapping(any.position(), List.of()) : any, request);
      parts.add(new Structure.At(Step.Root.SEQUENCE, new Operators.SomeElement(one, false)));
    }
    Node sequence = stub.get("whenSequence");
    if (sequence != null) {
      parts.add(
          new Structure.At(Step.Root.SEQUENCE, reader.read(sequence, new Shape.ListOf(request))));
    }
  }

  /**
   * A field of the request, at the end of a path of single fields, has one of these values, as
   * protobuf holds them.
   */
  public static CallPattern fieldIn(List<FieldDescriptor> path, List<Object> values) {
    FieldDescriptor last = path.get(path.size() - 1);
    Matcher matcher =
        new Operators.In(
            values.stream()
                .<Matcher>map(value -> new Structure.Equal(ComparedValues.ofElement(last, value)))
                .toList());
    for (int i = path.size() - 1; i >= 0; i--) {
      matcher = new Structure.At(new Step.Field(path.get(i)), matcher);
    }
    return new CallPattern(new Structure.At(Step.Root.REQUEST, matcher));
  }

  /** What fits both. */
  public CallPattern and(CallPattern other) {
    return other.equals(ANY)
        ? this
        : equals(ANY) ? other : new CallPattern(new Structure.All(List.of(root, other.root)));
  }

  /** Whether a call fits. */
  public boolean matches(Subject subject) {
    return root.matches(subject);
  }

  /** How near a call comes. */
  public Comparison compare(Subject subject) {
    Comparison comparison = new Comparison();
    root.compare(subject, null, comparison);
    return comparison;
  }

  List<Equality> equalities() {
    List<Equality> equalities = new ArrayList<>(2);
    root.addEqualities(null, equalities);
    return equalities;
  }

  private static boolean isEmptyMapping(Node node) {
    return node instanceof Node.Mapping mapping && mapping.entries().isEmpty();
  }

  private static boolean isMetadataKey(String name) {
    return !name.isEmpty()
        && name.chars().allMatch(c -> c > ' ' && c <= '~' && c != '$' && c != ':');
  }
}
