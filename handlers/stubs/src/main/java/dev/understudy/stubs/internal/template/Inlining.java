package dev.understudy.stubs.internal.template;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor.JavaType;
import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Problems;
import dev.understudy.input.SourceText;
import dev.understudy.message.MessageReader;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Puts the content of each {@code $file} in its place, in the form that its field takes. */
record Inlining(FileValues files, MessageReader reader, Problems problems) {
  private static final Pattern DOCUMENT = Pattern.compile("(?i).*\\.(json|ya?ml)");

  static boolean anyIn(Node node) {
    return node instanceof Node.Mapping mapping
        ? mapping.entries().stream()
            .anyMatch(entry -> entry.key().text().equals(FileValues.KEY) || anyIn(entry.value()))
        : Nodes.items(node).stream().anyMatch(Inlining::anyIn);
  }

  Node apply(Node node, @Nullable Destination target) {
    if (!anyIn(node)) {
      return node;
    }
    Node path = FileValues.pathIn(node);
    if (path != null && !isPlainKey(path, target)) {
      return content(path, target);
    }
    if (node instanceof Node.Sequence list) {
      Destination each = Layout.ofItems(list, target, reader);
      return Nodes.mapValues(list, item -> apply(item, each));
    }
    Node.Mapping mapping = (Node.Mapping) node;
    if (mapping.get(FileValues.KEY) != null && target != null && target.pairs() == null) {
      throw new InvalidInputException(
          node.position(), "$file stands alone; move the other keys into the file");
    }
    // What else is wrong is found when the result is read.
    Function<Node.Scalar, @Nullable Destination> targets =
        Layout.ofEntries(mapping, target, reader, new Problems());
    List<Node.Entry> entries = new ArrayList<>();
    for (Node.Entry entry : mapping.entries()) {
      Destination inner = targets.apply(entry.key());
      boolean misspelt = inner == null && target != null && mapping.get("@type") == null;
      entries.add(misspelt ? entry : new Node.Entry(entry.key(), apply(entry.value(), inner)));
    }
    return new Node.Mapping(node.position(), entries);
  }

  /** A map or a Struct may have a key of that name. */
  private boolean isPlainKey(Node path, @Nullable Destination target) {
    if (target == null || target.pairs() == null) {
      return false;
    }
    if (files.inFreeForm()
        && path instanceof Node.Scalar name
        && DOCUMENT.matcher(name.text()).matches()) {
      return false;
    }
    if (files.inFreeForm()) {
      problems.warn(
          path.position(),
          "\"$file\" is sent as a key of this map; to fill one from a file, name a .json or .yaml file");
    }
    return true;
  }

  private Node content(Node path, @Nullable Destination target) {
    String name = Nodes.asText(path, FileValues.KEY);
    if (Placeholders.anyIn(path)) {
      throw new InvalidInputException(
          path.position(),
          "a file is read at load, so its name is no template; write a stub for each file");
    }
    if (target == null) {
      throw new InvalidInputException(
          path.position(),
          "$file needs to know its field's type; write \"@type\" without a template");
    }
    ByteString bytes = files.read(path);
    Descriptor type = target.messageType();
    FieldDescriptor field =
        type != null && type.getFullName().equals("google.protobuf.BytesValue")
            ? type.findFieldByNumber(1)
            : target.single();
    if (field != null && field.getJavaType() == JavaType.BYTE_STRING) {
      return new Node.Value(path.position(), bytes);
    }
    if (target.isText()) {
      if (!bytes.isValidUtf8()) {
        throw new InvalidInputException(
            path.position(),
            name + " is not UTF-8, which a string field needs; convert it, or use a bytes field");
      }
      return new Node.Scalar(
          path.position(), bytes.toStringUtf8().replace("${", "$${"), Node.Kind.QUOTED);
    }
    if (type != null && name.toLowerCase(Locale.ROOT).endsWith(".binpb")) {
      try {
        return new Node.Value(
            path.position(),
            reader.readPartial(Nodes.from(Map.of("@wire", bytes), path.position()), type));
      } catch (InvalidInputException undecodable) {
        throw new InvalidInputException(
            path.position(), name + " does not decode as a " + type.getFullName());
      }
    }
    if (!DOCUMENT.matcher(name).matches()) {
      throw new InvalidInputException(
          path.position(),
          "only a string or bytes come from any file; for a message, name a .json, .yaml or .binpb file");
    }
    Node document =
        Documents.parseOne(SourceText.decode(files.name(path), bytes.toByteArray(), problems));
    if (anyIn(document) && !target.isFreeForm()) {
      throw new InvalidInputException(
          path.position(), name + " has a $file of its own; only a stub file can name others");
    }
    return document;
  }
}
