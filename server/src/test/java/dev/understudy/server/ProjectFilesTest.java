package dev.understudy.server;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.testing.Command;
import dev.understudy.testing.TestClient;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A project's folder holds copies, build output, and files that are not meant for us. */
class ProjectFilesTest extends ProjectFolder {
  private static final String HELLO =
      "package hello; service Hello { rpc Say(Word) returns (Word); rpc Get(Word) returns (Word); } message Word { string text = 1; }";
  private static final String ONE_SERVICE = "ok: 1 service, 2 methods, 0 stubs\n";

  @Test
  void copiesThatDeclareTheSameLoadOnce() {
    proto("a/hello.proto", "option go_package = 'x'; " + HELLO);
    proto("b/hello.proto", HELLO);
    proto("c/greeting.proto", HELLO.replace("(Word)", "(.hello.Word)"));

    assertThat(check())
        .isEqualTo(
            new Command(
                0,
                ONE_SERVICE,
                "note: passed over 2 files of which another version is loaded: b/hello.proto, c/greeting.proto\n"));
  }

  @Test
  void buildOutputYieldsToItsSourceAndCountsWithoutOne() {
    write("build.gradle", "");
    proto("build/hello.proto", HELLO.replace("text", "stale"));
    write("build/stubs.yaml", "Say: {reply: {stale: x}}");
    assertThat(check()).isEqualTo(new Command(0, "ok: 1 service, 2 methods, 1 stub\n", ""));

    proto("src/hello.proto", HELLO);
    write("src/stubs.yaml", "Say: {reply: {text: x}}");
    assertThat(check().out()).endsWith("1 stub\n");
    assertThat(check().err())
        .startsWith("note: passed over 2 files of which another version")
        .hasLineCount(1);
  }

  @Test
  void aServiceThatClashesIsLeftOutAndNamed() {
    proto(
        "a/a.proto",
        "service A { rpc Go(Request) returns (Request); } message Request { string a = 1; }");
    proto("b/types.proto", "message Request { int32 b = 1; }");
    proto("b/b.proto", "import 'types.proto'; service B { rpc Go(Request) returns (Request); }");
    proto("hello.proto", HELLO);

    assertThat(check().out()).startsWith("ok: 2 services");
    assertThat(check().err())
        .startsWith(
            "WARNING: b/types.proto: left out, and so is its B, as a/a.proto declares \"Request\" too");
    assertThat(check("--strict").err()).contains("is already declared");
    assertThat(run("describe", "--exclude", "a").out()).contains("B/Go").doesNotContain("A/Go");

    proto("both.proto", "import 'a/a.proto'; import 'b/types.proto';");
    assertThat(check().exitCode()).isEqualTo(1);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "old",
        "old/",
        "x/old",
        "./x/old",
        "**/old/**",
        "x/**/bad.*",
        "bad.*",
        "{old,older}"
      })
  void excludeLeavesFilesOut(String glob) {
    proto("hello.proto", HELLO);
    write("x/old/bad.proto", "message {");
    write("x/old/bad.yaml", "Say: {reply: {none: 1}}");

    assertThat(check("--exclude", glob)).isEqualTo(new Command(0, ONE_SERVICE, ""));
  }

  @Test
  void anExcludeThatIsWrongSaysSo() {
    proto("hello.proto", HELLO);

    assertThat(check("--exclude", "olde").err()).contains("\"olde\" matches nothing");
    assertThat(check("--exclude", "[a").err()).contains("\"[a\" is not a glob");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "const http = require('http'); module.exports = http;",
        "export default function App() { return <div>Say</div>; }",
        "export default { name: 'App', get() {} };",
        "class Client { say() {} }\nexport { Client as default };",
        "import grpc from '@grpc/grpc-js';\nconst client = make('Say');\nexport default client;",
        "export default makeStore();",
        "module.exports = { Say, Get };",
        "globalThis.own = 1;",
        "this is not JavaScript"
      })
  void aProjectsOwnJavaScriptIsNotRun(String text) {
    proto("hello.proto", HELLO);
    write("src/own.js", "console.log('it ran');\n" + text);

    assertThat(check("--strict"))
        .isEqualTo(
            new Command(
                0,
                ONE_SERVICE,
                "note: src/own.js: passed over, as it is not shaped like handlers\n"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "export default { Say: () => ({}) };",
        "export default {\n  // The first.\n  async say() { return {}; } }",
        "const table = { 'hello.Hello.Say': () => ({}) }; export { table as default };",
        "const table = {}; for (const end of ['ay']) table[`S${end}`] = () => ({});\nexport default table;",
        "import { make } from './lib/make.js';\nexport default make();",
        "import names from './lib/names.json';\nexport default { [names[0]]: () => ({}) };",
        "import { make } from './lib/make.js';\nexport default { ...make() };",
        "export { default } from './.hidden/table.js';",
        "export default { Say: fromGlobal };",
        "// the function table answers\nconst table = { Say: () => ({}) };\nexport default table;",
        "function f() { const table = []; }\nlet table = null;\ntable = { Say: f };\nexport default table;",
        "export default ['Say'].reduce((all, name) => ({ ...all, [name]: () => ({}) }), {});",
        "import { registry } from './lib/registry.js';\nexport default registry;",
        "export default { Say: () => ({ text: `\nimport x from 'react'\n` }) };",
        "/*\nimport x from 'npm';\n*/\nexport default /* the table */ Object.freeze({ Say() { return {}; } });"
      })
  void handlersOfAnyShapeLoad(String text) {
    proto("hello.proto", HELLO);
    write("lib/make.js", "export const make = () => ({ Say: () => ({}) });");
    write("lib/names.json", "[\"Say\"]");
    write(".hidden/table.js", "export default { Say: () => ({}) };");
    write("a-globals.js", "if (!globalThis.fromGlobal) { globalThis.fromGlobal = () => ({}); }");
    write("lib/registry.js", "export const registry = {};");
    write(
        "b-filler.js", "import { registry } from './lib/registry.js'; registry.Say = () => ({});");
    write("handlers.js", text);

    assertThat(run("describe", "--strict").successfulOutput()).containsPattern("Say .* script");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "export const realm = 'x', intercept = () => { throw new Error('denied'); };",
        "export * from './.lib/auth.js';"
      })
  void interceptorsOfAnyShapeLoad(String text) {
    proto("hello.proto", HELLO);
    write(".lib/auth.js", "export function intercept() { throw new Error('denied'); }");
    write("a.js", text);

    try (ServerProcess server = serve();
        TestClient client = server.client()) {
      assertThat(client.call("Say", "{}").error()).contains("denied");
    }
  }

  @Test
  void whatIsOnlyInBuildOutputIsNotLostWithoutAWord() {
    write("package.json", "{}");
    proto("hello.proto", HELLO);
    write("mocks/stubs.yaml", "Say: {reply: {}}");
    write("build/stubs.yaml", "Get: {reply: {}}");
    proto(
        "build/hello.proto",
        "package hello; service Builder { rpc Go(Word) returns (Word); } message Word {}");

    assertThat(check().out()).endsWith("2 stubs\n");
    assertThat(check().err())
        .startsWith("WARNING: build/hello.proto: left out, and so is its hello.Builder");
  }

  @Test
  void aBrokenScriptThatIsOursIsAnErrorAndOneThatMayBeGetsAWarning() {
    proto("hello.proto", HELLO);
    for (String ours :
        List.of(
            "import 'understudy'; oops(",
            "export default { Say() { oops(",
            "export function intercept( {")) {
      write("a.js", ours);
      assertThat(check().exitCode()).as(ours).isEqualTo(1);
    }
    assertThat(check(write("a.js", "require('x');")).err()).contains("require is not defined");

    for (String near :
        List.of(
            "module.exports = { Say() {} };",
            "import fs from 'fs';\nexport default { Say() {} };",
            "export default { Sayy() {} };",
            "export default { 'hello.Hello': { Say() {} } };",
            "export default make('Say');")) {
      write("a.js", near);
      assertThat(check())
          .as(near)
          .matches(
              ran -> ran.exitCode() == 0 && ran.err().startsWith("WARNING: a.js: passed over"));
      assertThat(check("--strict").exitCode()).as(near).isEqualTo(1);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Gett: {replay: {text: a}}",
        "Unheard: [{replay: {}}]",
        "stubs: {Say: {reply: {}}}",
        "- Say: {reply: {}}"
      })
  void aFileThatIsNearlyStubsGetsAWarningOrAnError(String text) {
    proto("hello.proto", HELLO);
    write("near.yaml", text);
    write("compose.yaml", "services: {web: {image: x}}");
    write("states.yaml", "{sat: {errored: 1}, texts: {Say: {error: no}}, Logging: {Replay: true}}");

    assertThat(check().out()).isEqualTo(ONE_SERVICE);
    assertThat(check().err().lines())
        .satisfiesExactly(
            line -> assertThat(line).startsWith("note: passed over 2 files"),
            line ->
                assertThat(line).startsWith("WARNING: near.yaml:1:").contains("looks like stubs"));
    assertThat(check("--strict").exitCode()).isEqualTo(1);
  }
}
