package dev.understudy.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the command line can do, the test kit can. */
class ConfigTest {
  @TempDir Path folder;

  private Path write(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text);
  }

  private void writeProto() throws IOException {
    write(
        "t.proto",
        "syntax = 'proto3'; service T { rpc A(M) returns (M); rpc B(M) returns (M); rpc C(M) returns (M); } message M { string s = 1; }");
  }

  private static String call(Understudy server, String method) {
    return server.client().call(method, "{}").join().json();
  }

  @Test
  void takesTheFileButNotItsPorts() throws IOException {
    writeProto();
    write("a.yaml", "A: {reply: {s: stub}}");
    write("b.js", "export default { B: () => ({ s: 'script' }) };");
    Path config =
        write(
            "understudy.yaml",
            "{paths: [.], fake: true, seed: 1, port: 1, httpPort: 2, journal-calls: 0, watch: true}");

    try (Understudy server =
        Understudy.builder().config(config).journalLimits(10, 1 << 20).start()) {
      assertThat(call(server, "A")).contains("stub");
      assertThat(call(server, "B")).contains("script");
      assertThat(call(server, "C")).isNotEqualTo("{}").isEqualTo(call(server, "C"));
      assertThat(server.port()).isGreaterThan(1024);
      assertThatThrownBy(server::httpUrl).hasMessageContaining("call http()");
      server.verify("C").times(2);

      write("a.yaml", "A: {reply: {s: edited}}");
      await().atMost(KitContract.LONG).until(() -> call(server, "A").contains("edited"));
    }
  }

  @Test
  void aMistakeInTheFileNamesItsPlace() throws IOException {
    Path config = write("understudy.yaml", "fakes: true");

    assertThatThrownBy(Shop.builder().config(config)::start)
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageStartingWith(config + ":1:1: no setting \"fakes\"; did you mean \"fake\"?");
  }

  @Test
  void jsonThatAScriptImportsIsNotReadAsStubs() throws IOException {
    writeProto();
    write("a.yaml", "A: {reply: {s: a}}");
    write("data.json", "{\"faq\": {\"reply\": {\"text\": \"hello\"}}}");
    write(
        "b.js",
        "import d from './data.json' with {type: 'json'}; export default { B: () => ({ s: d.faq.reply.text }) };");

    try (Understudy server =
        Understudy.builder().protos(folder).stubs(folder).scripts(folder.toString()).start()) {
      assertThat(call(server, "B")).contains("hello");
    }
  }

  @Test
  void theFileMayBeOnTheClassPath() {
    try (Understudy server = Shop.builder().config("classpath:config/on-class-path.conf").start()) {
      server.stub("Cancel").reply("{}");
      call(server, "Cancel");
      call(server, "Cancel");
      assertThatThrownBy(() -> server.verify("Cancel").times(2))
          .hasMessageContaining("dropped 1 call");
    }
    assertThatThrownBy(() -> Shop.builder().config("classpath:none.yaml"))
        .hasMessageContaining("no such file");
    assertThatThrownBy(() -> Shop.builder().config("classpath:org/junit/jupiter/api/Test.class"))
        .hasMessageContaining("inside a jar");
  }

  @Test
  void aMissingImportIsAWarningUnlessStrict() throws IOException {
    write(
        "t.proto",
        "syntax = 'proto3'; import 'gone.proto'; import 'google/iam/v1/iam_policy.proto'; service T { rpc A(M) returns (M); } message M { Gone g = 1; }");
    UnderstudyBuilder builder = Understudy.builder().protos(folder);

    assertThat(Warnings.of(() -> builder.start().close()))
        .hasSize(2)
        .last()
        .asString()
        .contains("unknown data: M.g");
    try (Understudy first = builder.start();
        Understudy second =
            Understudy.builder().schema(first.schema()).protoText("u.proto", "").start()) {
      assertThat(second.schema().services()).hasSize(1);
      assertThatThrownBy(() -> second.stub("A").reply("{g: {}}"))
          .hasMessageContaining("gone.proto");
    }
    assertThatThrownBy(builder.strict()::start).hasMessageContaining("cannot find the import");
  }
}
