/** A running server's standard error, which never slows a call. */
@NullMarked
package dev.understudy.server.log;

import org.jspecify.annotations.NullMarked;
