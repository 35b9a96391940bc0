/** What monitoring reads: Prometheus metrics, and readiness. */
@Internal
@NullMarked
package dev.understudy.server.metrics;

import dev.understudy.Internal;
import org.jspecify.annotations.NullMarked;
