/**
 * Calls any gRPC method by name, on a remote server or on an engine in the same process. Start from
 * {@link dev.understudy.client.Client}.
 */
@NullMarked
package dev.understudy.client;

import org.jspecify.annotations.NullMarked;
