package dev.understudy.imports.go;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.Descriptor;
import org.jspecify.annotations.Nullable;

/**
 * A CEL expression, and the kind of value that Go would have in its place.
 *
 * @param message the type of a message
 * @param item the kind of a list's items or a map's values, whose text wraps an access, given as
 *     {@code %s}
 */
public record CelValue(
    String text, Kind kind, @Nullable Descriptor message, @Nullable CelValue item) {
  /** DIGITS is a request's whole number, which Go holds as text. ANY can only be printed. */
  public enum Kind {
    TEXT,
    DIGITS,
    WHOLE,
    FLOAT,
    FLAG,
    TIME,
    MESSAGE,
    LIST,
    MAP,
    HEADERS,
    ANY
  }

  /** One with no parts. */
  public CelValue(String text, Kind kind) {
    this(text, kind, null, null);
  }

  /** A message. */
  public static CelValue of(String text, Descriptor type) {
    return new CelValue(text, Kind.MESSAGE, type, null);
  }

  /** A list of such as this. */
  public CelValue listed(String list) {
    return new CelValue(list, Kind.LIST, null, this);
  }

  CelValue as(String other) {
    return new CelValue(other, kind, message, item);
  }

  /** An item of this list or map, as Go sees it. */
  CelValue itemAt(String access) {
    CelValue shape = requireNonNull(item);
    return shape.as(shape.text.contains("%s") ? shape.text.replace("%s", access) : access);
  }
}
