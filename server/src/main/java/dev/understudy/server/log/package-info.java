/**
 * A running server's standard error, which never slows a call. Start from {@link
 * dev.understudy.server.log.TerminalLog}.
 */
@NullMarked
package dev.understudy.server.log;

import org.jspecify.annotations.NullMarked;
