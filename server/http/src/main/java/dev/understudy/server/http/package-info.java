/**
 * An HTTP/1.1 and HTTP/2 server that knows nothing of calls. It runs on the Netty that gRPC has
 * already loaded, so it adds next to nothing to start-up. Start from {@link
 * dev.understudy.server.http.HttpPort}.
 */
@Internal
@NullMarked
package dev.understudy.server.http;

import dev.understudy.Internal;
import org.jspecify.annotations.NullMarked;
