/**
 * YAML, JSON and Java values as one tree, whose scalars keep their exact text and their place.
 * Start from {@link dev.understudy.document.Node}.
 */
@NullMarked
package dev.understudy.document;

import org.jspecify.annotations.NullMarked;
