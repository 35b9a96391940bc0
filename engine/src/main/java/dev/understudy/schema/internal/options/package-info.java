/**
 * Reads options and default values by their types. Start from {@link
 * dev.understudy.schema.internal.options.OptionInterpreter}. Not for use outside the schema
 * packages.
 */
@NullMarked
package dev.understudy.schema.internal.options;

import org.jspecify.annotations.NullMarked;
