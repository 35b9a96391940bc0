/**
 * The command line. Nothing in this module is public API.
 *
 * <p>It only makes settings, and hands them to the core. Start at {@code Main}.
 */
@NullMarked
package dev.understudy.server;

import org.jspecify.annotations.NullMarked;
