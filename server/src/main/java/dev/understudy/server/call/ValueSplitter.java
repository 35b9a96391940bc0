package dev.understudy.server.call;

import dev.understudy.document.Documents;
import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/**
 * Cuts a stream into values of JSON or one-line YAML. A value ends at its closing bracket, or, with
 * none open, at the end of its line. A parser would wait for more input before giving it up.
 */
final class ValueSplitter {
  private final InputStream in;

  ValueSplitter(InputStream in) {
    this.in = new BufferedInputStream(in);
  }

  /** The next value, or null at the end. One over the size limit is cut off just past it. */
  byte @Nullable [] next() throws IOException {
    int c = in.read();
    while (c >= 0 && (c <= ' ' || c == ',')) {
      c = in.read();
    }
    if (c == 0xEF) {
      return afterByteOrderMark();
    }
    return c < 0 ? null : rest(c);
  }

  private byte @Nullable [] afterByteOrderMark() throws IOException {
    in.mark(2);
    if (in.read() == 0xBB && in.read() == 0xBF) {
      return next();
    }
    in.reset();
    return rest(0xEF);
  }

  private byte[] rest(int first) throws IOException {
    ByteArrayOutputStream value = new ByteArrayOutputStream();
    boolean bracketed = first == '{' || first == '[';
    int depth = 0;
    int quote = 0;
    int previous = ',';
    boolean escaped = false;
    for (int c = first; c >= 0 && value.size() <= Documents.MAX_BYTES; c = in.read()) {
      // No string spans lines, so a stray quote does not swallow the requests after it.
      if (c == '\n' && (!bracketed || quote != 0)) {
        break;
      }
      value.write(c);
      if (quote != 0) {
        quote = c == quote && !escaped ? 0 : quote;
        escaped = quote == '"' && c == '\\' && !escaped;
      } else if ((c == '"' || c == '\'') && "{[,:'".indexOf(previous) >= 0) {
        quote = c;
      } else if (c == '{' || c == '[') {
        depth++;
      } else if ((c == '}' || c == ']') && --depth == 0 && bracketed) {
        break;
      }
      previous = c > ' ' ? c : previous;
    }
    return value.toByteArray();
  }
}
