/** The command line. Nothing in this module is public API. */
@NullMarked
package dev.understudy.server;

import org.jspecify.annotations.NullMarked;
