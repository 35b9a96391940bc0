/** Calls as OpenTelemetry spans. Start at {@code TracesFeature}. */
@Internal
@NullMarked
package dev.understudy.traces;

import dev.understudy.Internal;
import org.jspecify.annotations.NullMarked;
