/** {@code understudy call}: the client on the command line. */
@NullMarked
package dev.understudy.server.call;

import org.jspecify.annotations.NullMarked;
