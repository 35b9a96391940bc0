/** What monitoring reads: Prometheus metrics, and readiness. */
@NullMarked
package dev.understudy.server.metrics;

import org.jspecify.annotations.NullMarked;
