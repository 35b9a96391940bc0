package dev.understudy.fakes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.understudy.core.Features;
import dev.understudy.core.RunningServer;
import dev.understudy.routing.Routes;
import dev.understudy.settings.Settings;
import dev.understudy.testing.OpenCall;
import dev.understudy.testing.Outcome;
import dev.understudy.testing.TestClient;
import dev.understudy.testing.Tools;
import io.grpc.Status;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Long-running operations, and CRUD beside fake data, in a whole server. */
class OperationsTest {
  private static final String OPERATIONS = "google.longrunning.Operations/";
  private static final String PLACE = "projects/p/locations/l";
  private static final String DISK = "{name: '" + PLACE + "/disks/d'}";

  private final List<String> log = new CopyOnWriteArrayList<>();
  private RunningServer server;
  private TestClient client;

  private void start(String... flags) throws IOException {
    Map<String, List<String>> given =
        new HashMap<>(
            Map.of(
                "port",
                List.of("0"),
                "paths",
                List.of(
                    Tools.projectRoot()
                        .resolve(
                            "handlers/fakes/src/test/resources/dev/understudy/fakes/cloud.proto")
                        .toString())));
    Stream.of(flags)
        .map(flag -> (flag + "=true").split("=", -1))
        .forEach(words -> given.put(words[0], List.of(words[1])));
    server =
        RunningServer.start(Settings.gather(Features.settings(), given, null, Map.of()), log::add);
    client =
        TestClient.connect(
            server.grpcAddress().getPort(), server.engine().routes().schema().files());
  }

  @AfterEach
  void stop() {
    if (server != null) {
      client.close();
      server.close();
    }
  }

  private JsonNode call(String method, String request) {
    Outcome outcome = client.call(method, request);
    outcome.reply();
    return Stage.trees(outcome).get(0);
  }

  private JsonNode create(String id) {
    return call("CreateDisk", "{parent: '" + PLACE + "', disk_id: " + id + ", disk: {size: 1}}");
  }

  private static String naming(JsonNode operation) {
    return "{name: " + operation.path("name") + "}";
  }

  @Test
  void eachHasItsOwnNameAndTheDeclaredMetadata() throws IOException {
    start("crud", "fake");
    JsonNode created = create("d");
    JsonNode resized = call("ResizeDisk", DISK);
    JsonNode deleted = call("DeleteDisk", DISK);

    assertThat(created.path("done").asBoolean()).isTrue();
    assertThat(created.path("metadata").toString())
        .contains("cloud.v1.Progress", "\"target\":\"" + PLACE + "/disks/d\"", "\"percent\":100");
    assertThat(Stage.each(List.of(created, resized, deleted), "name"))
        .doesNotHaveDuplicates()
        .allMatch(name -> name.startsWith(PLACE + "/operations/"));
    assertThat(call(OPERATIONS + "GetOperation", naming(resized))).isEqualTo(resized);
    assertThat(call(OPERATIONS + "ListOperations", "{name: '" + PLACE + "'}").path("operations"))
        .containsExactly(created, resized, deleted);
    assertThat(call(OPERATIONS + "ListOperations", "{name: 'projects/q/locations/-'}")).isEmpty();
    call(OPERATIONS + "DeleteOperation", naming(created));
    assertThat(client.call(OPERATIONS + "GetOperation", naming(created)).code())
        .isEqualTo(Status.Code.NOT_FOUND);
  }

  @ParameterizedTest
  @ValueSource(strings = {"crud", "fake"})
  void oneIsPendingForItsTime(String backend) throws IOException {
    start(backend, "operation-time=400ms");

    JsonNode pending = create("d");

    assertThat(pending.fieldNames()).toIterable().containsExactly("name", "metadata");
    assertThat(pending.at("/metadata/percent").isMissingNode()).isTrue();
    JsonNode done = call(OPERATIONS + "WaitOperation", naming(pending));
    assertThat(done.path("done").asBoolean()).isTrue();
    assertThat(done.at("/response/size").asInt()).isOne();
    call(OPERATIONS + "CancelOperation", naming(pending));
    assertThat(call(OPERATIONS + "GetOperation", naming(pending))).isEqualTo(done);
  }

  @Test
  void cancellingTakesTheWorkBackUnlessOthersHaveBuiltOnIt() throws IOException {
    start("crud", "operation-time=1h");
    JsonNode created = create("d");
    JsonNode deleted = call("DeleteDisk", DISK);
    assertThat(
            call(
                OPERATIONS + "WaitOperation",
                "{name: " + created.path("name") + ", timeout: 0.01s}"))
        .isEqualTo(created);

    call(OPERATIONS + "CancelOperation", naming(created));
    assertThat(call(OPERATIONS + "ListOperations", "{filter: 'done = false'}").path("operations"))
        .containsExactly(created, deleted);

    OpenCall waiting = client.open(OPERATIONS + "WaitOperation").send(naming(deleted)).halfClose();
    call(OPERATIONS + "CancelOperation", naming(deleted));
    assertThat(waiting.awaitEnd().reply())
        .contains("'done':true", "'error':{'code':1", "'cancel_requested':true");
    assertThat(call("GetDisk", DISK).path("size").asInt()).isOne();

    call(OPERATIONS + "CancelOperation", naming(created));
    assertThat(client.call("GetDisk", DISK).code()).isEqualTo(Status.Code.NOT_FOUND);
  }

  @Test
  void equalRequestsArePendingEachOnItsOwn() throws IOException {
    start("fake", "seed=1", "operation-time=1h");
    JsonNode first = call("ResizeDisk", DISK);
    call(OPERATIONS + "CancelOperation", naming(first));
    assertThat(call("ResizeDisk", DISK).at("/metadata/target").asText())
        .isEqualTo(PLACE + "/disks/d");
    assertThat(call(OPERATIONS + "GetOperation", naming(first)).at("/error/code").asInt()).isOne();
  }

  @Test
  void theTimeAloneIsRefused() {
    assertThatThrownBy(() -> start("operation-time=1s"))
        .hasMessageContaining("give one of those too");
  }

  @Test
  void aWriteThatOnlyFakeDataAnswersIsSaidNotToBeStored() throws IOException {
    start("crud", "fake");
    Routes routes = server.engine().routes();

    call("PauseHook", "{}");

    assertThat(routes.describe(routes.schema().method("PauseHook")))
        .containsExactly("fake data, NOT STORED");
    assertThat(log)
        .anyMatch(
            line ->
                line.contains("2 writes that CRUD does not bind, and stores nothing: PauseHook"));
    await()
        .untilAsserted(
            () ->
                assertThat(log)
                    .anyMatch(
                        line -> line.contains("PauseHook OK") && line.contains("NOT STORED")));
  }
}
