/**
 * The declarations of a file, as the stages of loading hand them on. Each stage fills in more of
 * the mutable fields, and writes to one file's tree at a time. Start from {@link
 * dev.understudy.schema.internal.tree.FileDecl}. Not for use outside the schema packages.
 */
@NullMarked
package dev.understudy.schema.internal.tree;

import org.jspecify.annotations.NullMarked;
