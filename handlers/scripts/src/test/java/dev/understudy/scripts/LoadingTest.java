package dev.understudy.scripts;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.call.Answerer;
import dev.understudy.routing.Routes;
import dev.understudy.testing.TestClient;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LoadingTest {
  @RegisterExtension final Lab lab = new Lab();

  /** A tilde stands for a line break. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          export default {~  One() { return 1 +; },~}; | a.js:2:21: SyntaxError: Expected an operand but found ;
          export default {~  async "Lab/Onne"() {},~}; | a.js:2:9: no method "Lab/Onne"; did you mean
          // Other() {}~export default {~  Other() {},~}; | a.js:3:3: method "Other" is ambiguous
          export default {~  One: { text: "" },~}; | a.js:2:3: the handler of lab.Lab/One must be a function; for a fixed reply, use a stub
          export default {~  async *One() {},~}; | a.js:2:10: lab.Lab/One has one reply, so its handler cannot be a generator; remove the *
          export default {~  One() {},~  "Lab/One"() {},~}; | a.js:3:3: lab.Lab/One has two handlers, script a.js:2 and script a.js:3; remove one
          export default {~  intercept() {},~}; | a.js:2:3: intercept is not a method; export it by name
          export default () => {}; | a.js:1:8: the default export must be an object that maps method names to functions
          export const intercept = 1; | a.js:1:14: intercept must be a function of (call, next)
          export function intercept() {}~intercept.only = ["Onne"]; | a.js:2:1: intercept.only takes services and methods, and there is no method "Onne"
          ~throw new Error("early"); | a.js:2:7: Error: early
          ~await Promise.reject(new Error("early")); | a.js:2:22: Error: early
          ~module.exports = {}; | a.js:2:1: ReferenceError: module is not defined; scripts are ES modules
          ~import fs from "fs"; | a.js:2:16: cannot import "fs": there are no Node or npm modules
          ~import fs from "node:fs"; | a.js:2:16: cannot import "node:fs": there are no Node or npm modules
          ~import b from "./b.js"; | a.js:2:15: cannot import "b.js": there is no such file; check the path
          ~import b from "./b"; | a.js:2:15: cannot import "b": only .js, .mjs and .json files can be imported; give the extension
          ~import { slep } from "understudy"; | a.js:2:10: SyntaxError:
          """)
  void aBadScriptIsRefusedWithItsPlace(String text, String error) {
    lab.script("a.js", text.replace('~', '\n'));

    assertThat(lab.errors()).singleElement().asString().startsWith(error);
  }

  @Test
  void oneRunReportsEveryScriptsProblems() {
    lab.script("a.js", "export default { 'Lab/Onne'() {}, 'Lab/Tow'() {} };")
        .script("b.js", "let 1;");

    assertThat(lab.errors().stream().map(error -> error.substring(0, 6)))
        .containsExactlyInAnyOrder("a.js:1", "a.js:1", "b.js:1");
  }

  @Test
  void aProblemInAnImportedFileNamesThatFile() {
    lab.write("lib/b.js", "\n\nlet 1;");
    lab.write("data.json", "{\n\"a\": }");
    lab.script("a.js", "import './lib/b.js';").script("c.js", "import data from './data.json';");

    assertThat(lab.errors())
        .satisfiesExactly(
            first -> assertThat(first).startsWith("lib/b.js:3:"),
            second -> assertThat(second).startsWith("data.json:2:"));
  }

  @Test
  void aMethodThatHasAnotherHandlerIsAnError() {
    lab.otherRoutes =
        routes -> routes.handler("One", new Answerer("java", "Notes.one"), call -> {});
    lab.script("a.js", "export default { One() {} };");

    assertThat(lab.errors())
        .containsExactly(
            "a.js:1:18: lab.Lab/One has two handlers, java Notes.one and script a.js:1; remove one");
  }

  @Test
  void importsModulesAndJsonAndSaysWhichFilesItRead() {
    Set<String> read = ConcurrentHashMap.newKeySet();
    lab.loader.dependencies(path -> read.add(path.getFileName().toString())).allow(lab.folder);
    lab.write("data/a.json", "{\"n\": 1}");
    lab.write("data/b.json", "[20]");
    lab.write("my lib/e.mjs", "export const c = await Promise.resolve(300);");
    lab.write("later.js", "export default 4000;");
    lab.script(
        "app/main.js",
        """
        import a from "../data/a.json";
        import b from "../data/b.json" with { type: "json" };
        import { c } from "../my lib/e.mjs";
        export default { One: async () => ({ count: a.n + b[0] + c + (await import("../later.js")).default }) };
        """);

    assertThat(lab.serve().call("One", "{}").reply()).isEqualTo("{'count':4321}");
    assertThat(read).containsExactlyInAnyOrder("main.js", "a.json", "b.json", "e.mjs", "later.js");
  }

  @Test
  void aLibraryAmongTheScriptsRunsOnceAndIsNotTakenForHandlers() {
    lab.script(
            "a-lib.js", "console.log('ran'); export default { one() { return 1; }, twice() {} };")
        .script(
            "b.js",
            "import lib from './a-lib.js'; export default { One: () => ({ count: lib.one() }) };")
        .script("c.js", "export const unused = 1;");

    assertThat(lab.serve().call("One", "{}").reply()).isEqualTo("{'count':1}");
    assertThat(lab.log).containsExactly("ran");
    assertThat(lab.problems.notes().stream().map(note -> lab.local(note.toString())))
        .containsExactly(
            "c.js: this script answers no method, and no other imports it; add `export default {...}`");
  }

  @Test
  void windowsLineEndsAndAByteOrderMarkKeepThePlaces() {
    lab.script("a.js", "\uFEFFexport default {\r\n  'Lab/Onne'() {},\r\n};\r\n");

    assertThat(lab.errors()).singleElement().asString().startsWith("a.js:2:3: no method");
  }

  @Test
  void aScriptThatNeverFinishesLoadingIsRefused() throws IOException {
    try (Lab other = new Lab()) {
      lab.loader.timeout(Duration.ofSeconds(1));
      other.loader.timeout(Duration.ofSeconds(1));
      CompletableFuture<List<String>> waiting =
          CompletableFuture.supplyAsync(
              other.script("b.js", "await new Promise(() => {});")::errors);

      assertThat(lab.script("a.js", "while (true);").errors())
          .singleElement()
          .asString()
          .startsWith("a.js: the script ran for 5s without waiting");
      assertThat(waiting.join())
          .singleElement()
          .asString()
          .startsWith("b.js: the script did not finish loading in 5s");
    }
  }

  @Test
  void oneSetOfScriptsKeepsItsVariablesAcrossRoutes() {
    TestClient client =
        lab.serve("let count = 0; export default { One: () => ({ count: ++count }) };");
    client.call("One", "{}");
    Routes.Builder again = Routes.builder(lab.schema);

    lab.scripts.addTo(again, lab.problems);
    lab.engine.replaceRoutes(again.build());

    assertThat(client.call("One", "{}").reply()).isEqualTo("{'count':2}");
    assertThat(lab.engine.routes().describe(lab.schema.method("One")).stream().map(lab::local))
        .containsExactly("script main.js:1");
  }
}
