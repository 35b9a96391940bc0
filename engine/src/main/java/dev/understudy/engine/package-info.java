/**
 * Runs calls. A call flows one way: transport, {@code Call}, interceptors, routes, handler, with
 * the journal watching. Start from {@link dev.understudy.engine.Engine}.
 */
@NullMarked
package dev.understudy.engine;

import org.jspecify.annotations.NullMarked;
