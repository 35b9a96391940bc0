package dev.understudy.grpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnknownFieldSet;
import dev.understudy.call.Call;
import dev.understudy.journal.Journal;
import dev.understudy.testing.TestClient;
import io.grpc.Status;
import java.util.HexFormat;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BadRequestsTest {
  @AutoClose static Rig rig = new Rig(new Journal(), server -> server.maxMessageSize(1000));

  private final TestClient client = rig.serve(Rig.ECHO);

  @AfterEach
  void theServerGoesOn() {
    assertThat(client.call("One", "{text: fine}").reply()).isEqualTo("{'text':'fine'}");
  }

  @ParameterizedTest
  @CsvSource({
    "0a05, input ended unexpectedly",
    "0a01ff, invalid UTF-8",
    "0f, invalid wire type",
    "00, invalid tag"
  })
  void undecodable(String hex, String cause) {
    byte[] bytes = HexFormat.of().parseHex(hex);

    assertThat(client.open("One").sendBytes(bytes).finish().error())
        .startsWith("INTERNAL: the request is not a valid rig.Note: ")
        .contains(cause);
    assertThat(rig.onlyCall().requests().get(0).payload().bytes().toByteArray()).isEqualTo(bytes);
    assertThat(client.open("Both").send("{}").sendBytes(bytes).finish().error())
        .startsWith("INTERNAL: request 2 is not a valid rig.Note");
  }

  @Test
  void nestedTooDeeply() {
    ByteString nested = ByteString.EMPTY;
    for (int i = 0; i < 150; i++) {
      nested =
          UnknownFieldSet.newBuilder()
              .addField(2, UnknownFieldSet.Field.newBuilder().addLengthDelimited(nested).build())
              .build()
              .toByteString();
    }

    assertThat(client.open("One").sendBytes(nested.toByteArray()).finish().error())
        .startsWith("INTERNAL: ")
        .contains("levels of nesting");
  }

  @ParameterizedTest
  @ValueSource(strings = {"identity", "gzip"})
  void oversized(String compression) {
    TestClient compressing = client.withOptions(options -> options.withCompression(compression));

    assertThat(compressing.call("One", "{text: " + "x".repeat(997) + "}").code())
        .isEqualTo(Status.Code.OK);
    assertThat(compressing.call("One", "{text: " + "x".repeat(998) + "}").error())
        .startsWith("RESOURCE_EXHAUSTED: ")
        .contains("1000");
    await()
        .untilAsserted(
            () ->
                assertThat(rig.calls().get(1).status())
                    .extracting(Status::getCode)
                    .isEqualTo(Status.Code.RESOURCE_EXHAUSTED));
  }

  @Test
  void noRequestOrTwo() {
    assertThat(client.call("One").error())
        .isEqualTo("INTERNAL: rig.Rig/One takes one request, but the client sent none");
    assertThat(client.call("Down", "{}", "{}").error())
        .isEqualTo("INTERNAL: rig.Rig/Down takes one request, but the client sent more");
  }

  @ParameterizedTest
  @ValueSource(strings = {"rig.Rig/Onee", "rig.v2.Rig/One", "Rig/One", "rig.Rig/one"})
  void anUnknownMethodGetsTheNearestName(String path) {
    assertThat(client.open(path, Rig.SCHEMA.method("One")).send("{}").finish().error())
        .startsWith("UNIMPLEMENTED: ")
        .contains("did you mean", "rig.Rig/One");
    assertThat(rig.onlyCall().unmatched()).isTrue();
  }

  @Test
  void largeMetadataIsTakenUpToALimit() {
    assertThat(client.withHeader("x-token", "t".repeat(60_000)).call("One", "{}").code())
        .isEqualTo(Status.Code.OK);
    assertThat(client.withHeader("x-token", "t".repeat(70_000)).call("One", "{}").code())
        .isEqualTo(Status.Code.INTERNAL);
  }

  @Test
  void aScopeNameHasALimit() {
    assertThat(client.withHeader(Call.SCOPE_HEADER, "s".repeat(257)).call("One", "{}").error())
        .isEqualTo("INVALID_ARGUMENT: x-understudy-scope is over the limit of 256 characters");
  }
}
