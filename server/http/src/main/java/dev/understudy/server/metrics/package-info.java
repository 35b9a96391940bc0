/**
 * What monitoring reads: Prometheus metrics, and readiness. Start from {@link
 * dev.understudy.server.metrics.Metrics}.
 */
@Internal
@NullMarked
package dev.understudy.server.metrics;

import dev.understudy.Internal;
import org.jspecify.annotations.NullMarked;
