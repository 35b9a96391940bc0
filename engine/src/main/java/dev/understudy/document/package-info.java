/** YAML, JSON and Java values as one tree, whose scalars keep their exact text and their place. */
@NullMarked
package dev.understudy.document;

import org.jspecify.annotations.NullMarked;
