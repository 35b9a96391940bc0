package dev.understudy.scripts;

import com.google.protobuf.ByteString;
import dev.understudy.call.MetadataValues;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import io.grpc.Metadata;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import org.graalvm.polyglot.Value;

/** Metadata that a script gives. */
final class ScriptMetadata {
  static final Metadata.Key<byte[]> DETAILS =
      Metadata.Key.of("grpc-status-details-bin", Metadata.BINARY_BYTE_MARSHALLER);

  private ScriptMetadata() {}

  /**
   * Replaces the values of each key in the tokens with its list there. Keys that belong to the
   * protocol are skipped, so that request metadata can be passed on whole. Gives the other keys.
   */
  static List<String> change(Metadata metadata, Value tokens) {
    List<String> changed = new ArrayList<>();
    for (Node.Entry entry : ((Node.Mapping) FromScript.untyped(tokens)).entries()) {
      String name = entry.key().text().toLowerCase(Locale.ROOT);
      if (MetadataValues.isReserved(name)) {
        continue;
      }
      changed.add(MetadataValues.checkName(name));
      if (MetadataValues.isBinary(name)) {
        metadata.discardAll(Metadata.Key.of(name, Metadata.BINARY_BYTE_MARSHALLER));
      } else {
        metadata.discardAll(Metadata.Key.of(name, Metadata.ASCII_STRING_MARSHALLER));
      }
      for (Node value : Nodes.asList(entry.value())) {
        MetadataValues.add(metadata, name, text(name, value));
      }
    }
    return changed;
  }

  private static String text(String name, Node value) {
    boolean binary = MetadataValues.isBinary(name);
    if (binary && value instanceof Node.Value typed && typed.value() instanceof ByteString bytes) {
      return Base64.getEncoder().encodeToString(bytes.toByteArray());
    }
    if (!binary && value instanceof Node.Scalar scalar && !scalar.isNull()) {
      return scalar.text();
    }
    String expected = binary ? "a Uint8Array or a string" : "a string or a number";
    throw new IllegalArgumentException(
        "the value of \"" + name + "\" must be " + expected + ", not " + Nodes.describe(value));
  }
}
