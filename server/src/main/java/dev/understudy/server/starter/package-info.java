/** The files that {@code understudy init} writes. */
@NullMarked
package dev.understudy.server.starter;

import org.jspecify.annotations.NullMarked;
