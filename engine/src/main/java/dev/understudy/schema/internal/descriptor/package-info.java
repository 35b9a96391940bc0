/**
 * Between declarations and protobuf's descriptors, both ways. Start from {@link
 * dev.understudy.schema.internal.descriptor.Assembler}. Not for use outside the schema packages.
 */
@NullMarked
package dev.understudy.schema.internal.descriptor;

import org.jspecify.annotations.NullMarked;
