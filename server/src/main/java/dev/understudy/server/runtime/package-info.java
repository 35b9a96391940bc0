/** Puts the parts of a server together, from start-up to shutdown. */
@NullMarked
package dev.understudy.server.runtime;

import org.jspecify.annotations.NullMarked;
