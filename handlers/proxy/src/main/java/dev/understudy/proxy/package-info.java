/**
 * Forwards calls to real servers, and records them as stub files.
 *
 * <p>A call is relayed to its upstream while a tape notes what passes. The recorder turns each
 * finished tape into a take, which is the call in the words of a stub file, and files it.
 */
@NullMarked
package dev.understudy.proxy;

import org.jspecify.annotations.NullMarked;
