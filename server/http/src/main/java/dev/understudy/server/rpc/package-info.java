/**
 * Calls over the HTTP port. Each of gRPC-Web, Connect and REST is a reader of requests and a writer
 * of replies, which one exchange joins to the engine. Start from {@link
 * dev.understudy.server.rpc.Calls}.
 */
@Internal
@NullMarked
package dev.understudy.server.rpc;

import dev.understudy.Internal;
import org.jspecify.annotations.NullMarked;
