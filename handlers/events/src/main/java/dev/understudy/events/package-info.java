/** Topics, and Apache Kafka. Start at {@code EventsFeature}. */
@Internal
@NullMarked
package dev.understudy.events;

import dev.understudy.Internal;
import org.jspecify.annotations.NullMarked;
