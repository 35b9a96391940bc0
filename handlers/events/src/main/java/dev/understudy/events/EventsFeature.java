package dev.understudy.events;

import com.google.protobuf.Descriptors.Descriptor;
import dev.understudy.core.Feature;
import dev.understudy.core.Load;
import dev.understudy.core.RunningServer;
import dev.understudy.core.Setup;
import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.input.InputFiles;
import dev.understudy.input.Position;
import dev.understudy.input.Problems;
import dev.understudy.input.SourceText;
import dev.understudy.schema.Schema;
import dev.understudy.settings.Setting;
import dev.understudy.settings.UsageException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Adds the topics to the schema, and connects them to Kafka if there is one. */
public final class EventsFeature implements Feature {
  private static final Setting<Node> TOPICS =
      Setting.inFile("topics", (node, what, base) -> node, null);
  private static final Setting<String> KAFKA =
      Setting.single(
              "kafka",
              "HOST:PORT",
              "Publish and consume events on this Kafka, not within the server.",
              Setting.text(),
              null)
          .forServing();
  private static final Setting<Path> CONFIG =
      Setting.single(
              "kafka-config",
              "FILE",
              "Kafka's client properties, as for TLS and SASL.",
              Setting.path(),
              null)
          .forServing();
  private static final List<String> EXTENSIONS = List.of(".topics");

  @Override
  public int order() {
    return 50;
  }

  @Override
  public List<Setting<?>> settings() {
    return List.of(TOPICS, KAFKA, CONFIG);
  }

  @Override
  public List<String> extensions() {
    return EXTENSIONS;
  }

  @Override
  public Part create(Setup setup) {
    if (setup.settings().isGiven(CONFIG) && !setup.settings().isGiven(KAFKA)) {
      throw new UsageException("--kafka-config needs --kafka; give that too");
    }
    return new Events(setup);
  }

  private static final class Events implements Part {
    private record Extended(Schema base, Map<String, Descriptor> types, Schema schema) {}

    private final Setup setup;
    private final KeyOrder order = new KeyOrder();
    private @Nullable Extended latest;
    private volatile Map<String, Topic> topics = Map.of();
    private volatile @Nullable KafkaBroker kafka;

    Events(Setup setup) {
      this.setup = setup;
    }

    @Override
    public Schema extend(Schema base, Load load) {
      Problems problems = new Problems();
      Map<String, Topic> declared = declared(load, problems);
      Map<String, Descriptor> types = new LinkedHashMap<>();
      declared.forEach(
          (name, topic) ->
              problems.attempt(() -> Optional.ofNullable(types.put(name, topic.typeIn(base)))));
      if (kafka != null && !consumed(declared).equals(consumed(topics))) {
        problems.add(
            Position.of("topics"),
            "the topics to consume from Kafka have changed; start the server again");
      }
      problems.throwIfAny();
      load.beforeServing(() -> topics = declared);
      if (types.isEmpty()) {
        return base;
      }
      if (latest == null || !latest.base().equals(base) || !latest.types().equals(types)) {
        latest = new Extended(base, types, base.withTopics(types));
      }
      return latest.schema();
    }

    private Map<String, Topic> declared(Load load, Problems problems) {
      Map<String, Topic> declared = new LinkedHashMap<>();
      Optional.ofNullable(setup.settings().find(TOPICS))
          .filter(node -> !node.isNull())
          .ifPresent(node -> Topic.read(node, declared, problems));
      for (InputFiles.Entry file : load.inputs().files(EXTENSIONS)) {
        Topic.read(
            Documents.parseOne(SourceText.read(file.path(), 1 << 20, load.problems())),
            declared,
            problems);
      }
      return declared;
    }

    private static List<String> consumed(Map<String, Topic> topics) {
      return topics.values().stream().filter(Topic::isConsumed).map(Topic::name).sorted().toList();
    }

    @Override
    public void addTo(Load load) {
      if (!load.schema().topics().isEmpty()) {
        load.routes().first(order);
      }
    }

    @Override
    public void attach(RunningServer server) throws IOException {
      String address = setup.settings().find(KAFKA);
      if (address == null) {
        return;
      }
      if (topics.isEmpty()) {
        throw new UsageException(
            "--kafka has nothing to carry; declare \"topics\" in understudy.yaml");
      }
      KafkaBroker broker =
          new KafkaBroker(
              new KafkaSettings(address, setup.settings().find(CONFIG), setup.log()), () -> topics);
      kafka = broker;
      broker.connect(server.engine(), consumed(topics), setup.log());
      server.engine().publishTo(broker);
    }

    @Override
    public @Nullable String trouble() {
      KafkaBroker broker = kafka;
      return broker == null ? null : broker.trouble();
    }

    @Override
    public void close() {
      Optional.ofNullable(kafka).ifPresent(KafkaBroker::close);
    }
  }
}
