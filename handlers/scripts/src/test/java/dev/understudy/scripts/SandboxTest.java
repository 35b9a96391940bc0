package dev.understudy.scripts;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.testing.TestClient;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Java, outside files, the environment and the network are out of reach. */
class SandboxTest {
  @RegisterExtension final Lab lab = new Lab();

  @Test
  void theGlobalsAreTheStandardOnesAndTheDocumentedOnes() {
    String names =
        lab.evaluating()
            .evaluate(
                "Object.getOwnPropertyNames(globalThis).filter((n) => !/^[A-Z].*(Array|Error)$/.test(n)).sort().join(' ')");

    assertThat(names)
        .isEqualTo(
            """
            AbortController AbortSignal Array ArrayBuffer Atomics BigInt Boolean Crypto DataView Date \
            Error FinalizationRegistry Function Infinity Intl Iterator JSON Map Math NaN Number Object \
            Performance Promise Proxy Reflect RegExp Set SharedArrayBuffer String Symbol TextDecoder \
            TextEncoder WeakMap WeakRef WeakSet atob btoa clearImmediate clearInterval clearTimeout \
            console crypto decodeURI decodeURIComponent encodeURI encodeURIComponent escape eval \
            globalThis hash isFinite isNaN jwt parseFloat parseInt performance queueMicrotask \
            setImmediate setInterval setTimeout structuredClone undefined unescape""");
  }

  @Test
  void noValueHandedToAScriptIsAJavaObject() {
    TestClient client =
        lab.serve(
            """
            export default {
              async Show(request, call) {
                let failure;
                try { call.compress("zip"); } catch (e) { failure = e; }
                const seen = new Set();
                const foreign = [];
                const visit = (value, path) => {
                  if (Object(value) !== value || seen.has(value)) return;
                  seen.add(value);
                  let root = value;
                  while (Object.getPrototypeOf(root)) root = Object.getPrototypeOf(root);
                  if (root !== Object.prototype || value.getClass || /Java|Foreign/.test(value.constructor?.name)) foreign.push(path);
                  for (const key of Reflect.ownKeys(value)) visit(Object.getOwnPropertyDescriptor(value, key).value, `${path}.${String(key)}`);
                };
                const { metadata, signal, state, invoke, deadline, peer } = call;
                visit({ request, call, failure, metadata, signal, state, invoke, deadline, peer, buffer: request.data.buffer, timer: setTimeout(() => {}) }, "");
                return { text: foreign.join(), count: Math.min(seen.size, 10) };
              },
            };
            """);

    assertThat(
            client
                .withHeader("a-bin", "AQI=")
                .call("Show", "{data: 'AQI=', struct: {a: [1]}}")
                .reply())
        .isEqualTo("{'count':10}");
  }

  @Test
  void filesOutsideTheFoldersCannotBeImportedOrProbed() throws IOException {
    Path secret = lab.write("outside/secret.js", "export default 'secret';");
    lab.write("inside/notes.txt", "export default 'secret';");
    Files.createSymbolicLink(lab.folder.resolve("inside/link.js"), secret);
    lab.script(
        "inside/main.js",
        """
        export default {
          One: ({ text }) => import(text).then((m) => ({ text: `got ${m.default}` }), (e) => ({ text: "refused" })),
        };
        """);
    lab.write("inside/open.js", "export default 'open';");
    lab.serve();

    assertThat(lab.evaluate("./open.js")).isEqualTo("got open");
    assertThat(
            Stream.of(
                    "../outside/secret.js",
                    "../outside/absent.js",
                    secret.toString(),
                    secret.toUri().toString(),
                    "./link.js",
                    "./notes.txt",
                    "/understudy-runtime/host.js",
                    "file:///understudy-runtime/host.js",
                    "../".repeat(20) + "understudy-runtime/host.js",
                    "/understudy-runtime/../understudy-runtime/main.js")
                .map(lab::evaluate)
                .distinct())
        .singleElement()
        .asString()
        .startsWith("refused");
  }

  @Test
  void anImportOfAUrlOpensNoConnection() throws IOException {
    try (ServerSocketChannel listener =
        ServerSocketChannel.open()
            .bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))) {
      listener.configureBlocking(false);
      String url = "http://127.0.0.1:" + listener.socket().getLocalPort() + "/a.js";

      assertThat(
              lab.evaluating().evaluate("import('" + url + "').then(() => 'got', () => 'refused')"))
          .isEqualTo("refused");
      assertThat(listener.accept()).isNull();
    }
  }

  @Test
  void consoleOutputCannotPassForTheServersOwn() {
    lab.evaluating().evaluate("console.log('a\\nreloaded \\x1b[2J')");

    assertThat(lab.log).containsExactly("a\n  reloaded \\u001b[2J");
  }
}
