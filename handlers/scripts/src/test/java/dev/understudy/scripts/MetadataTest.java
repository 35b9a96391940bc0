package dev.understudy.scripts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.understudy.testing.OpenCall;
import dev.understudy.testing.Outcome;
import dev.understudy.testing.TestClient;
import io.grpc.Status;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class MetadataTest {
  @RegisterExtension final Lab lab = new Lab();

  @Test
  void theCallDescribesItself() {
    TestClient client =
        lab.evaluating()
            .client
            .withHeader("One", "1")
            .withHeader("many", "a")
            .withHeader("many", "b")
            .withHeader("raw-bin", "AQI=")
            .withHeader("x-understudy-scope", "mine");

    assertThat(
            Lab.evaluate(
                client,
                "[call.method, call.scope, call.metadata.one, call.metadata.many, [...call.metadata['raw-bin']]]"))
        .isEqualTo("['lab.Lab/One','mine','1',['a','b'],[1,2]]");
    assertThat(lab.evaluate("call.peer")).matches("127\\.0\\.0\\.1:\\d+");
  }

  @Test
  void headersAndTrailersArePlainObjects() {
    TestClient client =
        lab.serve(
            """
            export default {
              One(request, call) {
                call.headers["X-One"] = 1;
                call.headers.many = ["a", "b"];
                call.headers.gone = "x";
                delete call.headers.gone;
                call.trailers = { ...call.metadata, "raw-bin": Uint8Array.of(1, 2), none: undefined };
                if (request.count) throw new RpcError("ABORTED");
                return {};
              },
            };
            """);

    for (String request : List.of("{}", "{count: 1}")) {
      Outcome outcome = client.withHeader("echo", "me").call("One", request);

      assertThat(outcome.header("x-one")).containsExactly("1");
      assertThat(outcome.header("many")).containsExactly("a", "b");
      assertThat(outcome.header("gone")).isEmpty();
      assertThat(outcome.trailer("echo")).containsExactly("me");
      assertThat(outcome.trailer("raw-bin")).containsExactly("AQI=");
      assertThat(outcome.trailer("none")).isEmpty();
    }
  }

  @Test
  void headersCanGoEarlyAndTrailersChangeToTheEnd() {
    TestClient client =
        lab.serve(
            """
            export default {
              async *Both(requests, { headers, trailers, sendHeaders }) {
                headers.early = "yes";
                sendHeaders();
                for await (const request of requests) { yield request; trailers.last = request.text; }
              },
            };
            """);
    OpenCall call = client.open("Both");

    assertThat(call.headers().keys()).contains("early");
    assertThat(call.send("{text: a}").send("{text: b}").finish().trailer("last"))
        .containsExactly("b");
  }

  @Test
  void repliesCanBeCompressed() {
    TestClient client =
        lab.serve(
            "export default { One(request, call) { if (request.count) call.compress('gzip'); return request; } };");

    assertThat(client.call("One", "{count: 1}").header("grpc-encoding")).containsExactly("gzip");
    assertThat(client.call("One", "{}").header("grpc-encoding")).doesNotContain("gzip");
  }

  @Test
  void aHeaderThatComesTooLateIsReported() {
    TestClient client =
        lab.serve(
            """
        export default {
          One(request, call) { call.sendHeaders(); call.headers["x-late"] = "yes"; return {}; },
          async *Down(request, call) { yield {}; call.headers["x-later"] = "yes"; yield {}; await sleep("1h"); },
        };
        """);

    assertThat(client.call("One", "{}").code()).isEqualTo(Status.Code.OK);
    client.open("Down").expect(2).send("{}").halfClose();

    await()
        .untilAsserted(
            () ->
                assertThat(lab.log)
                    .satisfiesExactly(
                        line ->
                            assertThat(line).contains("main.js:", "the change to x-late is lost"),
                        line -> assertThat(line).contains("the change to x-later is lost")));
  }
}
