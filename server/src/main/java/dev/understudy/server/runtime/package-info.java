/** Loading what the settings name, and keeping it served and up to date. */
@NullMarked
package dev.understudy.server.runtime;

import org.jspecify.annotations.NullMarked;
