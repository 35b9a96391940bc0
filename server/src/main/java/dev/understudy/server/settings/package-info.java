/** Settings, each defined once for flags, variables and {@code understudy.yaml}. */
@NullMarked
package dev.understudy.server.settings;

import org.jspecify.annotations.NullMarked;
