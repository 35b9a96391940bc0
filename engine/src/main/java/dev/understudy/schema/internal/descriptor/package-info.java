/**
 * Between declarations and protobuf's descriptors, both ways. Not for use outside the schema
 * packages.
 */
@NullMarked
package dev.understudy.schema.internal.descriptor;

import org.jspecify.annotations.NullMarked;
