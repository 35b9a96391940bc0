/**
 * The services and types that a server knows, as protobuf descriptors.
 *
 * <p>{@link dev.understudy.schema.SchemaLoader} makes a {@link dev.understudy.schema.Schema} in
 * stages, each a package under {@code internal}: {@code source} finds files, {@code parse} reads
 * each into a {@code tree} of declarations, {@code link} resolves names, {@code options} interprets
 * options, {@code validate} applies protoc's rules, and {@code descriptor} builds the result.
 */
@NullMarked
package dev.understudy.schema;

import org.jspecify.annotations.NullMarked;
