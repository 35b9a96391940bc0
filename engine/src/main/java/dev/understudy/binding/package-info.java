/**
 * Binds users' Java to routes: lambdas, plain objects, generated services and grpc-java's
 * interceptors. All of it may block, so it runs on worker threads. Start from {@link
 * dev.understudy.binding.JavaHandlers}.
 */
@NullMarked
package dev.understudy.binding;

import org.jspecify.annotations.NullMarked;
