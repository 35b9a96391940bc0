package dev.understudy.server;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.testing.Command;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What people try first, and what they are told. */
class MistakesTest {
  @TempDir Path folder;
  private Path proto;

  @BeforeEach
  void writeSchema() {
    proto = Sample.write(folder, "books.proto", Sample.PROTO);
  }

  private static String refusal(Object... words) {
    Command command = Cli.run(words);
    assertThat(command.exitCode()).isNotZero();
    return command.err();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          Get: {request: {id: 1}}             | no key "request" in a stub; did you mean "when"?
          Get: {response: {title: x}}         | no key "response" in a stub; did you mean "reply"?
          Get: {title: x}                     | put it under "reply"
          Books: {Get: {reply: {}}}           | that is a service, so name one of its methods: books.Books/Get, books.Books/Follow
          books.Books: {Get: {reply: {}}}     | that is a service
          Get: {reply: {added.seconds: 1}}    | nest the names, as in added: {seconds: ...}
          """)
  void aStubOfTheWrongShapeIsNotPassedOver(String stub, String advice) {
    Sample.write(folder, "stubs.yaml", stub);
    assertThat(refusal("check", folder)).contains(advice);
  }

  @Test
  void dataWhoseKeyFitsAMethodByChanceIsPassedOver() {
    Sample.write(folder, "data.yaml", "get: {url: /x}\nbooks: {get: {url: /y}}\nBooks: {Emma: 1}");
    assertThat(Cli.run("check", folder).successfulOutput()).contains("0 stubs");
  }

  @Test
  void stubsWithoutTheirSchemaAskForIt() {
    assertThat(refusal("check", Sample.write(folder, "stubs.yaml", Sample.replying("x"))))
        .contains("give the .proto files too");
  }

  @Test
  void aBrokenSchemaHidesNoSyntaxError() {
    Sample.write(folder, "books.proto", Sample.PROTO.replace("string", "strng"));
    Sample.write(folder, "good.js", "console.log('ran'); export default { Get() {} };");
    Sample.write(folder, "slip.js", "export default {\n  Follow( {} };");
    Sample.write(folder, "slip.yaml", "Get: {reply: {");
    assertThat(refusal("check", folder))
        .contains("strng", "slip.js:2:", "SyntaxError", "slip.yaml:1:", "3 problems")
        .doesNotContain("good.js", "ran\n");
  }

  @Test
  void anAddressAsAPathNeedsItsScheme() {
    assertThat(refusal("check", "localhost:9090")).contains("write grpc://localhost:9090");
  }

  @Test
  void otherClientsWaysToGiveARequestAreRefused() {
    assertThat(refusal("call", "-d", "{}", ":1", "Get")).startsWith("understudy: no option -d\n");
    assertThat(refusal("call", ":1", "Get", "@get.json", "--proto", proto)).contains("- < FILE");
  }

  @Test
  void aListingLeavesOutWhatAScriptHides() {
    Sample.write(folder, "get.js", "export default { Get() {} };");
    assertThat(Cli.run("describe", folder, "--fake", "--crud").successfulOutput())
        .contains("get.js:1\n")
        .containsPattern("stream Book +fake data");
  }

  @Test
  void aSignedNumberBesideAnUnsignedFieldIsToldItsSuffix() {
    Sample.write(folder, "books.proto", Sample.PROTO.replace("int64", "uint64"));
    Sample.write(folder, "stubs.yaml", "Get: {if: 'request.?id.orValue(7) > 1', reply: {}}");
    assertThat(refusal("check", folder)).contains("write a number as 7u");
  }
}
