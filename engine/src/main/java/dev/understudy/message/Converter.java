package dev.understudy.message;

import org.jspecify.annotations.Nullable;

/** Turns a value as a DynamicMessage holds it into a value of one Java type. */
@FunctionalInterface
interface Converter {
  @Nullable Object convert(Object value);
}
