package dev.understudy.server;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.core.Features;
import dev.understudy.core.RunningServer;
import dev.understudy.message.Messages;
import dev.understudy.schema.Schema;
import dev.understudy.schema.SchemaLoader;
import dev.understudy.settings.Settings;
import dev.understudy.testing.ChildServer;
import dev.understudy.testing.Command;
import dev.understudy.testing.Daemon;
import dev.understudy.testing.OpenCall;
import dev.understudy.testing.Page;
import dev.understudy.testing.TestClient;
import dev.understudy.testing.Tools;
import io.grpc.Server;
import io.grpc.ServerServiceDefinition;
import io.grpc.Status;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.protobuf.ProtoFileDescriptorSupplier;
import io.grpc.protobuf.ProtoUtils;
import io.grpc.protobuf.services.ProtoReflectionServiceV1;
import io.grpc.stub.ServerCalls;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.w3c.dom.Element;

/** {@code understudy contract}, against grpc-java, grpc-js and stubs that play a real service. */
class ContractTest {
  private static final String PROTO = Page.read("docs/stubs.md").block("proto", "service Orders");
  private static final String STUBS =
      Page.read("docs/contracts.md").block("yaml", "contract")
          + """

      Orders/Watch:
        when: {id: 7}
        stream: [{reply: {state: PACKED}}, {reply: {id: "${request.id}", state: SHIPPED}}]
      Orders/Import:
        whenSequence: [{id: 1}, {id: 2}]
        reply: {count: 2}
      Orders/Sync:
        when: {id: 3}
        reply: {id: 3, note: "${uuid()}"}
      """;

  @TempDir Path folder;
  private final List<AutoCloseable> started = new ArrayList<>();

  @BeforeEach
  void writeTheSchema() {
    Sample.write(folder, "protos/shop.proto", PROTO);
  }

  @AfterEach
  void stop() throws Exception {
    for (AutoCloseable each : Lists.reverse(started)) {
      each.close();
    }
  }

  private Command contract(String stubs, int port, Object... flags) {
    Command run =
        Cli.run(
            Stream.concat(
                    Stream.of(
                        "contract",
                        folder.resolve("protos"),
                        folder.resolve(stubs),
                        "--against",
                        ":" + port),
                    Stream.of(flags))
                .toArray());
    return new Command(run.exitCode(), run.out().replace(folder + "/", ""), run.err());
  }

  private RunningServer serve(String path, String... flags) throws IOException {
    Map<String, List<String>> given =
        new HashMap<>(
            Map.of(
                "port",
                List.of("0"),
                "no-http",
                List.of("true"),
                "paths",
                Stream.of("protos", path).map(name -> folder.resolve(name).toString()).toList()));
    Stream.of(flags)
        .map(flag -> flag.split("=", 2))
        .forEach(words -> given.put(words[0], List.of(words[1])));
    RunningServer server =
        RunningServer.start(
            Settings.gather(Features.settings(), given, null, Map.of()), text -> {});
    started.add(server::close);
    return server;
  }

  private RunningServer real(String stubs) throws IOException {
    Sample.write(folder, "real.yaml", stubs);
    return serve("real.yaml");
  }

  private static int port(RunningServer server) {
    return server.grpcAddress().getPort();
  }

  private TestClient client(RunningServer server) {
    TestClient client = TestClient.connect(port(server), server.engine().routes().schema().files());
    started.add(client);
    return client;
  }

  private TestClient recording(int upstream, String... flags) throws IOException {
    return client(
        serve(
            "protos",
            Stream.concat(
                    Stream.of("proxy=:" + upstream, "record=" + folder.resolve("recorded")),
                    Stream.of(flags))
                .toArray(String[]::new)));
  }

  private String recorded() throws IOException {
    try (Stream<Path> files = Files.walk(folder.resolve("recorded"))) {
      return files
          .filter(Files::isRegularFile)
          .sorted()
          .map(file -> Page.read(file.toString()).text())
          .collect(joining());
    }
  }

  private static String drifted(String drift) {
    return switch (drift) {
      case "number" -> PROTO.replace("State state = 2", "State state = 9");
      case "method" -> PROTO.replaceFirst("rpc Watch.*", "");
      default -> PROTO;
    };
  }

  private int grpcJs(String drift) {
    ChildServer server =
        new ChildServer(
            new ProcessBuilder(
                Tools.program("node").toString(),
                Tools.nodeFolder().resolve("drifting-server.mjs").toString(),
                Sample.write(folder, "js/shop.proto", drifted(drift)).toString(),
                drift));
    started.add(server::kill);
    return server.port();
  }

  /** A plain grpc-java server with reflection, that behaves as the Node one does. */
  private int grpcJava(String drift) throws IOException {
    Schema schema = new SchemaLoader().text("shop.proto", drifted(drift)).load();
    ServiceDescriptor orders = schema.services().get(0);
    Map<String, io.grpc.MethodDescriptor<DynamicMessage, DynamicMessage>> methods = new HashMap<>();
    orders
        .getMethods()
        .forEach(
            method ->
                methods.put(
                    method.getName(),
                    io.grpc.MethodDescriptor.newBuilder(
                            ProtoUtils.marshaller(
                                DynamicMessage.getDefaultInstance(method.getInputType())),
                            ProtoUtils.marshaller(
                                DynamicMessage.getDefaultInstance(method.getOutputType())))
                        .setFullMethodName(Schema.nameOf(method))
                        .setType(io.grpc.MethodDescriptor.MethodType.BIDI_STREAMING)
                        .build()));
    io.grpc.ServiceDescriptor.Builder described =
        io.grpc.ServiceDescriptor.newBuilder("shop.Orders")
            .setSchemaDescriptor((ProtoFileDescriptorSupplier) orders::getFile);
    methods.values().forEach(described::addMethod);
    ServerServiceDefinition.Builder service = ServerServiceDefinition.builder(described.build());
    methods.forEach(
        (name, method) ->
            service.addMethod(
                method,
                ServerCalls.asyncBidiStreamingCall(
                    (StreamObserver<DynamicMessage> out) ->
                        new StreamObserver<DynamicMessage>() {
                          private final List<Object> ids = new ArrayList<>();

                          private void send(String text) {
                            out.onNext(
                                new Messages(schema)
                                    .from(text, schema.method(name).getOutputType()));
                          }

                          @Override
                          public void onNext(DynamicMessage request) {
                            ids.add(
                                request.getField(
                                    request.getDescriptorForType().findFieldByName("id")));
                            if (name.equals("Sync")) {
                              send(
                                  "{id: "
                                      + Iterables.getLast(ids)
                                      + ", state: PACKED, note: real}");
                            }
                          }

                          @Override
                          public void onError(Throwable failure) {}

                          @Override
                          public void onCompleted() {
                            if (name.equals("Get") && !ids.contains(7L)) {
                              out.onError(
                                  (drift.equals("status")
                                          ? Status.INVALID_ARGUMENT
                                          : Status.NOT_FOUND)
                                      .asException());
                              return;
                            }
                            switch (name) {
                              case "Get" ->
                                  send(
                                      "{id: 7, note: real, state: "
                                          + (drift.equals("value") ? "PACKED" : "SHIPPED")
                                          + "}");
                              case "Watch" ->
                                  Stream.of("PACKED", "SHIPPED")
                                      .limit(drift.equals("message") ? 1 : 2)
                                      .forEach(state -> send("{id: 7, state: " + state + "}"));
                              case "Import" -> send("{count: " + ids.size() + "}");
                              default -> {}
                            }
                            out.onCompleted();
                          }
                        })));
    Server server =
        NettyServerBuilder.forAddress(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))
            .addService(service.build())
            .addService(ProtoReflectionServiceV1.newInstance())
            .build()
            .start();
    started.add(server::shutdownNow);
    return server.getPort();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      java | none    | 5 passed, 0 failed, 0 skipped
      java | value   | state: expected "SHIPPED", got "PACKED"
      java | status  | status: expected NOT_FOUND, got INVALID_ARGUMENT
      java | message | message 2: expected {"id":"7","state":"SHIPPED"}, but the stream ended after 1
      java | number  | shop.Order.state: expected the number 2, got 9
      java | method  | shop.Orders/Watch: the method is gone
      node | none    | The schemas were not compared: the server has no reflection
      node | value   | state: expected "SHIPPED", got "PACKED"
      node | status  | status: expected NOT_FOUND, got INVALID_ARGUMENT
      node | message | but the stream ended after 1
      node | number  | state: expected "SHIPPED", got "NEW"
      node | method  | status: expected OK, got UNIMPLEMENTED
      """)
  void eachKindOfDriftIsCaught(String language, String drift, String said) throws IOException {
    Sample.write(folder, "orders.yaml", STUBS);
    Command run =
        contract(
            "orders.yaml",
            language.equals("java") ? grpcJava(drift) : grpcJs(drift),
            "--allow-writes");
    assertThat(run.out())
        .contains(
            said,
            "Checked: shop.Orders/Get, shop.Orders/Import, shop.Orders/Sync, shop.Orders/Watch");
    assertThat(run.exitCode()).isEqualTo(drift.equals("none") ? 0 : 1);
    assertThat(run.out().contains(Page.read("docs/contracts.md").block("text", "FAILED")))
        .isEqualTo(drift.equals("value"));
  }

  @Test
  void nothingThatWritesIsCalledAndEverySkipHasItsReason() throws IOException {
    RunningServer real = real("'*': {}");
    Sample.write(
        folder,
        "s.yaml",
        """
        Import: {whenSequence: [{id: 1}], reply: {}}
        Get:
          - {when: {id: 1}, times: 1, error: UNAVAILABLE}
          - {when: {id: 2}, contract: false}
          - {when: {id: 3}, sequence: [{reply: {}}, {error: ABORTED}]}
          - {when: {id: 4}, whenMetadata: {authorization: {$regex: ^Bearer}}}
          - {when: {customer: {name: {$regex: a}}}}
        """);
    Command run = contract("s.yaml", port(real));
    assertThat(run.out())
        .contains(
            "Not checked: shop.Orders/Get",
            "its method may write",
            "it stages trouble",
            "contract: false",
            "a scenario or a sequence",
            "asks for metadata",
            "give no request",
            "0 passed, 0 failed, 6 skipped; no stub was checked");
    assertThat(run.exitCode()).isOne();
    assertThat(real.engine().journal().read(null, null).calls())
        .noneMatch(call -> call.method().startsWith("shop."));
  }

  @Test
  void scenariosAndSequencesArePlayedInTheirOrder() throws IOException {
    String stubs =
        """
        Get:
          - {when: {id: 1}, scenario: {name: s, from: placed}, reply: {state: PACKED}}
          - {when: {id: 1}, scenario: {name: s, from: start}, error: NOT_FOUND}
          - {when: {id: 2}, sequence: [{reply: {state: PACKED}}, {reply: {state: SHIPPED}}]}
        Import: {whenAny: {id: 1}, scenario: {name: s, to: placed}, reply: {count: 1}}
        """;
    int port = port(real(stubs));
    assertThat(contract("real.yaml", port, "--allow-writes").successfulOutput())
        .contains("4 passed, 0 failed, 0 skipped");
    assertThat(contract("real.yaml", port, "--allow-writes").out())
        .contains(
            "call 1 of 2, request:", "status: expected NOT_FOUND, got OK", "2 passed, 2 failed");
  }

  @Test
  void aFallbackIsNotCheckedInAStateInWhichItWouldNotAnswer() throws IOException {
    int port = port(real("Get: {reply: {state: PACKED}}"));
    Sample.write(
        folder,
        "s.yaml",
        """
        Get:
          - {when: {id: 1}, scenario: {name: s, from: start}, reply: {state: PACKED}}
          - {when: {id: 1}, reply: {state: SHIPPED}}
        """);
    assertThat(contract("s.yaml", port, "--allow-writes").out())
        .contains("1 passed, 0 failed, 1 skipped");
  }

  @Test
  void theUsersCredentialTakesThePlaceOfAStubsUnlessThatIsToBeRefused() throws IOException {
    int port =
        port(
            real(
                "Get: [{whenMetadata: {authorization: good, x-team: a}, reply: {note: in}}, {error: UNAUTHENTICATED}]"));
    Sample.write(
        folder,
        "s.yaml",
        """
        Get:
          - {when: {id: 1}, whenMetadata: {authorization: made-up, x-team: a}, reply: {note: in}}
          - {when: {id: 1}, whenMetadata: {authorization: expired, x-team: a}, error: UNAUTHENTICATED}
          - {when: {id: 1}, whenMetadata: {authorization: {$present: false}, x-team: a}, error: UNAUTHENTICATED}
        """);
    assertThat(contract("s.yaml", port, "-H", "authorization: good").successfulOutput())
        .contains("3 passed")
        .doesNotContain("good");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      {note: a, items: [{sku: x}, {count: 0}]} |                 |
      {state: NEW}                             |                 | state: expected "NEW", got "PACKED"
      {note: null}                             |                 | note: expected "", got "a"
      {items: []}                              |                 | items: expected [], got [
      {items: [{sku: x}]}                      |                 | (2 items, not 1)
      {items: [{sku: x}, {sku: z}]}            |                 | items[1].sku: expected "z", got "y"
      {items: [{sku: x}, {sku: z}]}            | --ignore=items.sku |
      {note: b, items: [{sku: z}]}             | --shape         |
      {note: "${request.id} now (attempt)"} | | got "a"
          {id: 5}                                  | --shape         | id: expected a value, got "0"
      {"@wire": GgFi}                          |                 | note: expected "b", got "a"
      """)
  void aReplyIsAPattern(String reply, String flag, String difference) throws IOException {
    int port =
        port(real("Get: {reply: {note: a, state: PACKED, items: [{sku: x, count: 1}, {sku: y}]}}"));
    Sample.write(folder, "s.yaml", "Get: {when: {id: 1}, reply: " + reply + "}");
    assertThat(contract("s.yaml", port, Stream.ofNullable(flag).toArray()).out())
        .contains(difference == null ? "1 passed" : difference);
  }

  @Test
  void aServerThatCannotBeReachedIsOneError() {
    Sample.write(folder, "s.yaml", STUBS);
    Command run = contract("s.yaml", Daemon.freePort());
    assertThat(run.exitCode()).isOne();
    assertThat((run.out() + run.err()).lines())
        .singleElement()
        .asString()
        .contains("cannot reach the service: nothing is listening on");
  }

  @Test
  void theXmlHoldsAnyText() throws Exception {
    int port =
        port(real("Get: {error: {code: ABORTED, message: \"]]></failure>&\\0\\uFFFF\\\"\"}}"));
    Sample.write(folder, "a<&'.yaml", "Get: [{when: {customer: {name: \"<\\e😀\"}}}, {reply: {}}]");
    contract("a<&'.yaml", port, "--junit", folder.resolve("out.xml"));
    Element suite =
        DocumentBuilderFactory.newInstance()
            .newDocumentBuilder()
            .parse(folder.resolve("out.xml").toFile())
            .getDocumentElement();
    assertThat(Stream.of("tests", "failures", "skipped").map(suite::getAttribute))
        .containsExactly("3", "1", "1");
    assertThat(suite.getElementsByTagName("failure").item(0).getTextContent())
        .contains("]]></failure>&", "😀");
  }

  @Test
  void conversationsRecordedFromGrpcJsReplayWholeAndPass() throws IOException {
    int port = grpcJs("none");
    TestClient live = recording(port);
    live.call("Sync", "{id: 1}");
    live.call("Sync", "{id: 1}", "{id: 2}");
    live.call("Get", "{id: 7}");
    assertThat(recorded()).doesNotContain("error", "times");
    assertThat(client(serve("recorded")).call("Sync", "{id: 1}", "{id: 2}").replies()).hasSize(2);
    assertThat(contract("recorded", port, "--allow-writes").successfulOutput())
        .contains("3 passed, 0 failed, 0 skipped");
  }

  @Test
  void whateverIsRecordedPassesAgainstItsServer() throws IOException {
    int port =
        port(
            real(
                """
        Get: [{if: request.id == 0, error: NOT_FOUND}, {reply: {id: "${request.id}", note: "$${x} ${request.labels}", items: "${request.skus.map(s, {'sku': s})}"}}]
        Watch: [{if: request.id == 1, stream: [{reply: {}}], error: ABORTED}, {stream: [{repeat: "${request.id}", reply: {id: "${index}"}}]}]
        Import: {reply: {count: "${size(requests)}"}}
        Sync:
          - {onOpen: true, reply: {note: hello}}
          - {if: size(request.skus) == 2 && request.id == 3, error: ABORTED}
          - {stream: [{repeat: "${request.id}", reply: {id: "${index}"}}]}
          - {onClose: true, reply: {note: "bye ${size(requests)}"}}
        """));
    TestClient live = recording(port, "record-ignore=customer.name");
    Random random = new Random(1);
    for (int i = 0; i < 120; i++) {
      String method = List.of("Get", "Watch", "Import", "Sync").get(i % 4);
      OpenCall call = live.open(method);
      for (int n = i % 4 < 2 ? 1 : random.nextInt(8); n > 0; n--) {
        call.send(
            "{id: "
                + random.nextInt(4)
                + (method.equals("Import")
                    ? ""
                    : List.of(
                            "",
                            "",
                            ", skus: ['$in', '${a}']",
                            ", labels: {'$regex': ''}",
                            ", customer: {name: n" + i + "}")
                        .get(random.nextInt(5)))
                + "}");
      }
      call.finish();
    }
    assertThat(contract("recorded", port, "--allow-writes").successfulOutput())
        .containsPattern("\\b\\d{3} passed, 0 failed");
  }

  @Test
  void updateRewritesOnlyUneditedRecordings() throws IOException {
    String stubs =
        "Get: {reply: {note: NOTE}}\nSync: [{reply: {id: '${request.id}'}}, {onClose: true, reply: {note: NOTE}}]";
    TestClient live = recording(port(real(stubs.replace("NOTE", "old"))));
    live.call("Get", "{id: 2}");
    Path edited;
    try (Stream<Path> files = Files.list(folder.resolve("recorded/shop.Orders"))) {
      edited = files.findFirst().orElseThrow();
    }
    String mine = Files.readString(edited) + "# mine\n";
    Files.writeString(edited, mine);
    live.call("Get", "{id: 1}");
    OpenCall call = live.open("Sync");
    Stream.of("{id: 1}", "{id: 2}").forEach(request -> call.send(request).next());
    call.finish();
    assertThat(recorded()).containsSubsequence("onClose: true", "note: old");

    assertThat(
            contract(
                    "recorded",
                    port(real("'*': {error: UNAUTHENTICATED}")),
                    "--allow-writes",
                    "--update")
                .out())
        .doesNotContain("UPDATED");
    int port = port(real(stubs.replace("NOTE", "new")));
    assertThat(contract("recorded", port, "--allow-writes", "--update").out())
        .contains(
            "UPDATED shop.Orders/Get",
            "UPDATED shop.Orders/Sync",
            "note: expected \"old\", got \"new\"",
            "not updated: a person wrote or edited this file",
            "1 failed, 2 updated");
    assertThat(edited).hasContent(mine);
    assertThat(contract("recorded", port, "--allow-writes").out()).contains("4 passed, 1 failed");
  }

  @Test
  void aRecordingThatWasRenamedAndEditedWins() throws IOException {
    int port =
        port(
            real(
                "Get: {reply: {note: real}, headers: {x-oauth: a, x-authentication: b, x-refresh-tokens: c, x-author: kept}}"));
    recording(port).call("Get", "{}");
    assertThat(recorded())
        .contains("x-author: kept")
        .doesNotContain("oauth", "authentication", "tokens");
    Sample.write(
        folder, "recorded/shop.Orders/hello.yaml", recorded().replace("note: real", "note: mine"));
    assertThat(client(serve("recorded")).call("Get", "{}").reply()).contains("mine");
  }

  @Test
  void aRecordingIgnoresMasksAndKeepsTimeAsItIsTold() throws IOException {
    Sample.write(
        folder,
        "protos/shop.proto",
        PROTO.replace("string sku = 1;", "string sku = 1 [debug_redact = true];"));
    RunningServer real =
        real(
            """
        Get:
          - {if: has(request.customer), error: {code: ABORTED, message: "no ${request.customer.name}"}}
          - {delay: 30ms, reply: {note: hi, items: [{sku: top-secret, count: 2}]}, trailers: {x-sku: top-secret}}
        """);
    TestClient live =
        recording(port(real), "record-ignore=labels", "record-redact=name", "record-delays=true");
    Stream.of(
            "{id: 1, labels: {trace: a}}",
            "{id: 1, labels: {trace: b}}",
            "{customer: {name: Ann-Secret}}")
        .forEach(request -> live.call("Get", request));
    assertThat(recorded())
        .doesNotContainIgnoringCase("secret")
        .doesNotContain("times")
        .containsPattern("delay: \"?\\d\\d+ms")
        .contains("no REDACTED", "count: 2");
    TestClient replay = client(serve("recorded"));
    assertThat(
            Stream.of(
                    "{id: 1}",
                    "{id: 1, labels: {x: y}}",
                    "{customer: {name: Bob}}",
                    "{id: 1, skus: [a]}")
                .map(request -> replay.call("Get", request).code().name()))
        .containsExactly("OK", "OK", "ABORTED", "UNIMPLEMENTED");
    assertThat(contract("recorded", port(real)).successfulOutput())
        .contains("1 passed, 0 failed, 1 skipped");
    assertThatThrownBy(() -> recording(port(real), "record-redact=nmae"))
        .hasMessageContaining("no message has a field \"nmae\"");
  }

  @Test
  void theProxyKeepsTheClientsUserAgent() throws IOException {
    RunningServer proxy =
        serve(
            "protos",
            "proxy=:" + port(real("Get: {reply: {note: \"${metadata['user-agent']}\"}}")));
    try (TestClient client =
        new TestClient(
            io.grpc.ManagedChannelBuilder.forAddress("127.0.0.1", port(proxy))
                .usePlaintext()
                .userAgent("shop-app/3")
                .build(),
            proxy.engine().routes().schema().files())) {
      assertThat(client.call("Get", "{}").reply()).startsWith("{'note':'shop-app/3 ");
    }
  }

  @Test
  void aRecordingHoldsTheFieldsThatWereUnsetToo() throws IOException {
    recording(port(real("Get: {reply: {id: 1}}"))).call("Get", "{id: 1}");
    assertThat(contract("recorded", port(real("Get: {reply: {id: 1, state: PACKED}}"))).out())
        .contains("state: expected \"NEW\", got \"PACKED\"", "1 failed");
  }

  @Test
  void aRequestThatHadSeveralAnswersIsNeitherFailedNorRewritten() throws IOException {
    String poll = "Get: {sequence: [{reply: {state: PACKED}}, {reply: {state: SHIPPED}}]}";
    TestClient live = recording(port(real(poll)));
    live.call("Get", "{}");
    live.call("Get", "{}");
    String before = recorded();
    assertThat(contract("recorded", port(real(poll)), "--update").out())
        .contains("recorded with several answers", "0 failed");
    assertThat(recorded()).isEqualTo(before);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          Get  | error: INTERNAL                        | may be no lasting answer
          Get  | error: NOT_FOUND                       | masked is no longer in the answer
          Sync | stream: [{repeat: 2, reply: {note: a}}] | its turns may have changed
          """)
  void updateWritesNothingThatItCannotBeSureOf(String method, String answer, String why)
      throws IOException {
    recording(port(real(method + ": {reply: {note: a}}")), "record-redact=note")
        .call(method, "{id: 1}");
    String before = recorded();
    assertThat(
            contract(
                    "recorded",
                    port(real(method + ": {" + answer + "}")),
                    "--allow-writes",
                    "--update")
                .out())
        .contains(why);
    assertThat(recorded()).isEqualTo(before);
  }

  @Test
  void aSecretIsMaskedWhereverTheCallRepeatsIt() throws IOException {
    Sample.write(
        folder,
        "protos/shop.proto",
        """
        syntax = "proto3";
        message M {
          string password = 1 [debug_redact = true];
          int32 pin = 2 [debug_redact = true];
          bytes blob = 3;
          map<string, string> labels = 4;
          string card = 5 [json_name = "pan"];
        }
        service S { rpc Get(M) returns (M); rpc Read(M) returns (M); }
        """);
    int port =
        port(
            real(
                """
        Get: {reply: {blob: aHVudGVyMjI=, labels: {hunter22: k}}, trailers: {x-bin: aHVudGVyMjI=}}
        Read: {error: {code: NOT_FOUND, message: no hunter22 987654321}}
        """));
    TestClient live = recording(port);
    Stream.of("Get", "Read")
        .forEach(method -> live.call(method, "{password: hunter22, pin: 987654321}"));
    assertThat(recorded())
        .doesNotContain("hunter22", "aHVudGVyMjI", "987654321")
        .contains("no REDACTED REDACTED");
    Sample.write(folder, "s.yaml", "Read: {when: {password: hunter22}}");
    assertThat(contract("s.yaml", port).out()).contains("(no REDACTED").doesNotContain("hunter22");
    assertThatThrownBy(() -> recording(port, "record-redact=pan"))
        .hasMessageContaining("no message has a field");
  }
}
