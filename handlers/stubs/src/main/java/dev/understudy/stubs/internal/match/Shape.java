package dev.understudy.stubs.internal.match;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The type of the value that a matcher will be given. */
sealed interface Shape {
  /** A number, boolean, enum, string or bytes. */
  record Scalar(FieldDescriptor field) implements Shape {}

  /** A message, which {@link Form} may reduce to something simpler. */
  record Whole(Descriptor type) implements Shape {}

  record ListOf(Shape element) implements Shape {}

  record MapOf(FieldDescriptor entry) implements Shape {}

  /** All values of one metadata key. */
  record Header(String name) implements Shape {}

  /** One value of a metadata key. */
  record HeaderValue(String name) implements Shape {}

  static Shape ofField(FieldDescriptor field) {
    if (field.isMapField()) {
      return new MapOf(field);
    }
    Shape element =
        field.getJavaType() == FieldDescriptor.JavaType.MESSAGE
            ? new Whole(field.getMessageType())
            : new Scalar(field);
    return field.isRepeated() ? new ListOf(element) : element;
  }

  /** The shape that {@link ComparedValues} reduces this one to. */
  default Shape unwrapped() {
    if (!(this instanceof Whole whole)) {
      return this;
    }
    return switch (Form.of(whole.type())) {
      case WRAPPER, STRUCT, LIST_VALUE, FIELD_MASK -> ofField(whole.type().findFieldByNumber(1));
      case FIELDS, ANY, TIME, VALUE -> this;
    };
  }

  default boolean is(Form form) {
    return this instanceof Whole whole && Form.of(whole.type()) == form;
  }

  default boolean is(FieldDescriptor.JavaType type) {
    return this instanceof Scalar scalar && scalar.field().getJavaType() == type;
  }

  /** What a list here holds, or null if no list can be here. */
  default @Nullable Shape listElement() {
    if (is(Form.VALUE)) {
      return this;
    }
    if (this instanceof Header header) {
      return new HeaderValue(header.name());
    }
    return unwrapped() instanceof ListOf list ? list.element() : null;
  }

  /** A few words for an error message. */
  default String noun() {
    if (this instanceof Scalar scalar) {
      return scalar.field().getType().name().toLowerCase(Locale.ROOT)
          + " field "
          + scalar.field().getName();
    }
    if (this instanceof Whole whole) {
      return "message " + whole.type().getName();
    }
    return this instanceof ListOf ? "a list" : this instanceof MapOf ? "a map" : "this metadata";
  }
}
