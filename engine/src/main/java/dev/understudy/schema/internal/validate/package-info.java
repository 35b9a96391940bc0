/**
 * The rules that protoc applies to a linked file and protobuf-java does not, or not with a
 * position. Start from {@link dev.understudy.schema.internal.validate.Validator}. Not for use
 * outside the schema packages.
 */
@NullMarked
package dev.understudy.schema.internal.validate;

import org.jspecify.annotations.NullMarked;
