/**
 * Finds files: those given, then those that they import. It also settles which are the same file,
 * and what each is called. Start from {@link dev.understudy.schema.internal.source.Sources}. Not
 * for use outside the schema packages.
 */
@NullMarked
package dev.understudy.schema.internal.source;

import org.jspecify.annotations.NullMarked;
