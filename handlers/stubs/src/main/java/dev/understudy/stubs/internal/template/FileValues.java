package dev.understudy.stubs.internal.template;

import com.google.protobuf.ByteString;
import dev.understudy.document.Node;
import dev.understudy.input.InvalidInputException;
import org.jspecify.annotations.Nullable;

/**
 * The files that one stub file can name with {@code $file}. Each method throws {@link
 * InvalidInputException} at the path.
 */
public interface FileValues {
  String KEY = "$file";

  /** For stubs that are in no file. */
  static FileValues refused(boolean inFreeForm) {
    return new FileValues() {
      @Override
      public ByteString read(Node path) {
        throw new InvalidInputException(
            path.position(),
            "$file works only in a stub file that the server loads; give the content itself");
      }

      @Override
      public String name(Node path) {
        return "";
      }

      @Override
      public boolean inFreeForm() {
        return inFreeForm;
      }
    };
  }

  ByteString read(Node path);

  /** What problems in the file call it. */
  String name(Node path);

  /** Whether {@code $file} is ours in a Struct too, where it could be a key like any other. */
  boolean inFreeForm();

  /** The path, if a node is a mapping with nothing but {@code $file}. */
  static @Nullable Node pathIn(Node node) {
    return node instanceof Node.Mapping mapping && mapping.entries().size() == 1
        ? mapping.get(KEY)
        : null;
  }
}
