/**
 * An HTTP/1.1 and HTTP/2 server that knows nothing of calls. It runs on the Netty that gRPC has
 * already loaded, so it adds next to nothing to start-up.
 */
@NullMarked
package dev.understudy.server.http;

import org.jspecify.annotations.NullMarked;
