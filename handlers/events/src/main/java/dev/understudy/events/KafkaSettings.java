package dev.understudy.events;

import static java.util.Objects.requireNonNullElse;

import com.google.common.base.Splitter;
import com.google.common.base.Throwables;
import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import com.google.common.primitives.Ints;
import dev.understudy.core.Log;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Position;
import dev.understudy.input.Problems;
import dev.understudy.input.SourceText;
import dev.understudy.input.Suggestions;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.jspecify.annotations.Nullable;

/** The properties of Kafka's three clients: ours, with the user's over them. */
final class KafkaSettings {
  private static final Set<String> FIXED =
      Set.of(
          "bootstrap.servers",
          "enable.auto.commit",
          "transactional.id",
          "key.serializer",
          "value.serializer",
          "key.deserializer",
          "value.deserializer");

  private static final Set<String> WORDS_OF_JAAS = Set.of("username", "password", "required");

  final String address;
  private final Map<String, String> given = new HashMap<>();

  KafkaSettings(String address, @Nullable Path file, Log log) {
    this.address = address;
    if (file == null) {
      return;
    }
    Position place = Position.of(file.toString());
    Properties properties = new Properties();
    try {
      properties.load(new StringReader(SourceText.read(file, 1 << 20, new Problems()).text()));
    } catch (IOException | IllegalArgumentException e) {
      throw new InvalidInputException(place, "this is not a file of properties: " + e.getMessage());
    }
    given.putAll(Maps.fromProperties(properties));
    for (String key : given.keySet()) {
      if (FIXED.contains(key)
          && !(key.equals("bootstrap.servers") && address.equals(given.get(key)))) {
        throw new InvalidInputException(place, "the server sets " + key + " itself; remove it");
      }
    }
    Set<String> known = Sets.union(ProducerConfig.configNames(), ConsumerConfig.configNames());
    for (String key : Sets.difference(given.keySet(), known)) {
      // A stray line may be the rest of a secret.
      log.print(
          "WARNING: "
              + place
              + ": Kafka's clients do not know "
              + (key.matches("[a-z.]+\\.[a-z]+") ? key : "one of these keys")
              + Suggestions.didYouMean(key, known));
    }
  }

  Map<String, Object> admin() {
    return with(Map.of());
  }

  /** The times add up to the ten seconds that a publish may take. */
  Map<String, Object> producer() {
    return with(
        Map.of(
            "linger.ms",
            0,
            "max.block.ms",
            2000,
            "request.timeout.ms",
            3000,
            "delivery.timeout.ms",
            Math.min(
                    Integer.MAX_VALUE,
                    Math.max(5000, given("request.timeout.ms", 3000) + given("linger.ms", 0)))
                + ""));
  }

  /** Kafka itself reports a value that is no number. */
  private long given(String key, int usual) {
    return requireNonNullElse(Ints.tryParse(given.getOrDefault(key, "").strip()), usual);
  }

  Map<String, Object> consumer(String group) {
    Map<String, Object> all =
        with(
            Map.of(
                "group.id",
                group,
                "enable.auto.commit",
                false,
                "auto.offset.reset",
                "earliest",
                "isolation.level",
                "read_committed",
                "max.poll.records",
                200,
                "default.api.timeout.ms",
                5000));
    // A killed server holds its partitions this long. Under the newer protocol the broker decides.
    if (!given.containsKey("group.protocol") && !given.containsKey("heartbeat.interval.ms")) {
      all.putIfAbsent("session.timeout.ms", 6000);
      all.put("heartbeat.interval.ms", 1000);
    }
    return all;
  }

  private Map<String, Object> with(Map<String, Object> own) {
    Map<String, Object> all = new HashMap<>(own);
    all.put("bootstrap.servers", address);
    all.put("enable.metrics.push", false);
    all.putAll(given);
    return all;
  }

  /** Why something failed, without any word of a secret, which Kafka's errors may quote. */
  String explain(Throwable failure) {
    Throwable cause = Throwables.getRootCause(failure);
    String text = requireNonNullElse(cause.getMessage(), cause.getClass().getSimpleName());
    for (Map.Entry<String, String> property : given.entrySet()) {
      if (property.getKey().matches(".*(password|jaas|secret|\\.key|assertion).*")) {
        for (String word :
            Splitter.onPattern("[^\\p{L}\\p{N}]+").omitEmptyStrings().split(property.getValue())) {
          if (!WORDS_OF_JAAS.contains(word)) {
            text = text.replaceAll("(?<![\\p{L}\\p{N}])" + word + "(?![\\p{L}\\p{N}])", "***");
          }
        }
      }
    }
    return text;
  }
}
