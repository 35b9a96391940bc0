package dev.understudy.engine;

import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.call.Miss;
import dev.understudy.schema.Schema;
import io.grpc.Status;
import org.jspecify.annotations.Nullable;

/** The engine's own status messages. */
final class Descriptions {
  /** Most clients refuse trailers over 8 KiB, and then show neither the code nor the message. */
  private static final int MAX_ENCODED_LENGTH = 3000;

  private Descriptions() {}

  static Status unknownMethod(Schema schema, String name) {
    String advice;
    try {
      // A client needs the exact name, but a looser form tells us what was meant.
      advice = "; did you mean " + Schema.nameOf(schema.method(looseForm(schema, name))) + "?";
    } catch (IllegalArgumentException e) {
      return unimplemented(String.valueOf(e.getMessage()));
    }
    return unimplemented("no method " + name + " in the schema" + advice);
  }

  static Status unanswered(MethodDescriptor method, @Nullable Miss miss) {
    String name = Schema.nameOf(method);
    return unimplemented(
        miss == null
            ? "nothing answers " + name + "; add a stub or a handler for it"
            : "no stub matches this call to " + name + "; " + miss);
  }

  /** Cuts text that may quote a request down to what fits in a trailer, once percent-encoded. */
  static String shorten(String text) {
    int encodedLength = 0;
    for (int i = 0; i < text.length(); i = text.offsetByCodePoints(i, 1)) {
      int c = text.codePointAt(i);
      encodedLength += c >= ' ' && c < '~' && c != '%' ? 1 : c < 0x80 ? 3 : c < 0x800 ? 6 : 12;
      if (encodedLength > MAX_ENCODED_LENGTH) {
        return text.substring(0, i) + "...";
      }
    }
    return text;
  }

  /** {@code Service/Method} if that is known under another package; otherwise the name as it is. */
  private static String looseForm(Schema schema, String name) {
    String withoutPackage = name.substring(name.lastIndexOf('.') + 1);
    try {
      schema.method(withoutPackage);
      return withoutPackage;
    } catch (IllegalArgumentException e) {
      return name;
    }
  }

  private static Status unimplemented(String description) {
    return Status.UNIMPLEMENTED.withDescription(shorten(description));
  }
}
