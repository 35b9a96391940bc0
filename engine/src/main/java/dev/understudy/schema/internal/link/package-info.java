/**
 * Resolves names by protobuf's scoping rules. Start from {@link
 * dev.understudy.schema.internal.link.Linker}. Not for use outside the schema packages.
 */
@NullMarked
package dev.understudy.schema.internal.link;

import org.jspecify.annotations.NullMarked;
