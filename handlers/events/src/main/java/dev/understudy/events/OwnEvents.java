package dev.understudy.events;

import com.google.common.collect.Maps;
import dev.understudy.schema.Topics;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * The events that this server has published and is still to read back. A verdict waits for them,
 * and a reset passes them over. Safe from any thread.
 */
final class OwnEvents {
  private record Line(TopicPartition partition, String scope) {}

  // The last offset of each line.
  private final Map<Line, Long> awaited = new HashMap<>();
  private final Map<Line, Long> passedOver = new HashMap<>();

  private final Map<TopicPartition, Long> lastRead = new HashMap<>();

  /** Null while the group decides. */
  private @Nullable Set<TopicPartition> assigned;

  synchronized void acknowledged(TopicPartition partition, long offset, String scope) {
    // An event may be read before its acknowledgement is.
    if ((assigned == null || assigned.contains(partition))
        && offset > lastRead.getOrDefault(partition, -1L)) {
      awaited.merge(new Line(partition, scope), offset, Math::max);
    }
  }

  /** Other replicas read the other partitions. */
  synchronized void assign(@Nullable Collection<TopicPartition> partitions) {
    assigned = partitions == null ? null : Set.copyOf(partitions);
    if (partitions != null) {
      awaited.keySet().removeIf(line -> !partitions.contains(line.partition()));
      passedOver.keySet().removeIf(line -> !partitions.contains(line.partition()));
    }
  }

  synchronized boolean isPassedOver(TopicPartition partition, long offset, String scope) {
    return offset <= passedOver.getOrDefault(new Line(partition, scope), -1L);
  }

  synchronized void readUpTo(TopicPartition partition, long offset) {
    lastRead.put(partition, offset);
    for (Map<Line, Long> lines : List.of(awaited, passedOver)) {
      lines
          .entrySet()
          .removeIf(
              line -> line.getKey().partition().equals(partition) && line.getValue() <= offset);
    }
  }

  synchronized boolean awaits(@Nullable String scope, @Nullable String method) {
    return awaited.keySet().stream()
        .anyMatch(
            line ->
                isIn(line, scope)
                    && (method == null || method.equals(Topics.PREFIX + line.partition().topic())));
  }

  synchronized void reset(@Nullable String scope) {
    Map<Line, Long> ended = Maps.filterKeys(awaited, line -> isIn(line, scope));
    passedOver.putAll(ended);
    ended.clear();
  }

  private static boolean isIn(Line line, @Nullable String scope) {
    return scope == null || scope.equals(line.scope());
  }
}
