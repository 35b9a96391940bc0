/**
 * {@code understudy call}: the client on the command line. Start from {@link
 * dev.understudy.server.call.CallCommand}.
 */
@NullMarked
package dev.understudy.server.call;

import org.jspecify.annotations.NullMarked;
