package dev.understudy.scripts;

import dev.understudy.testing.Command;
import dev.understudy.testing.Tools;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** TypeScript accepts what scripts may do, and refuses what they may not. */
class DeclarationsTest {
  @RegisterExtension final Lab lab = new Lab();

  @Test
  void tscAcceptsGoodCodeAndRefusesEachMistake() {
    Path tsc = Tools.npmProgram("typescript", "tsc");
    lab.write("understudy.d.ts", Scripts.declarations(Lab.SCHEMA));
    lab.write(
        "main.js",
        """
        import { RpcError, sleep, Topic, hash, jwt } from "understudy";

        /** @type {import("understudy").Handlers} */
        export default {
          async "Lab/One"(request, call) {
            const { text } = await call.invoke("Annex/Other", { count: request.count + 1 }, { timeout: "1s" });
            for await (const note of call.invoke("Down")) call.trailers.last = note.count;
            const record = await call.state.resource("lab.Note").get(1);
            const count = await call.state.update("n", (n = 0) => n + 1);
            if (!record) throw new RpcError("NOT_FOUND", text, { details: [{ "@type": "x/y" }] });
            return { text: jwt.sign({}, hash("sha256", record.text), { expiresIn: "1h" }), count };
          },
          async *"lab.Lab/Down"(request, call) { await sleep(1, { signal: call.signal }); yield* new Topic().subscribe(); },
          async up(requests) { for await (const note of requests) return note; return {}; },
          "Lab/Up": async (requests, call) => ({ text: (await requests.read())?.text ?? call.protocol }),
          Both: (requests) => requests,
          Echo: (all) => ({ ...all, displayName: all.display_name, big: 1n, at: new Date(), colour: "RED", notes: new Set([{}]), byNumber: new Map([[1, ""]]) }),
          Nothing() {},
          Clock: (time) => new Date(time),
        };

        /** @type {import("understudy").Interceptor} */
        export const intercept = async (call, next) => next();
        intercept.only = ["Lab"];

        /** @type {import("understudy").Handlers[]} */
        export const mistakes = [
          // @ts-expect-error
          { "Lab/Onne": () => ({}) },
          // @ts-expect-error
          { Other: () => ({}) },
          // @ts-expect-error
          { One: (request) => ({ text: request.txet }) },
          // @ts-expect-error
          { One: () => ({ count: "1" }) },
          // @ts-expect-error
          { One() {} },
          // @ts-expect-error
          { Make: () => ({ colour: "PINK" }) },
          // @ts-expect-error
          { Show: (all) => ({ text: all.child.display_name }) },
          // @ts-expect-error
          { Down: () => ({ text: "" }) },
          // @ts-expect-error
          { One() { throw new RpcError("NOT_FUND"); } },
        ];
        """);

    Command.run(
            lab.folder,
            tsc,
            "--checkJs",
            "--noEmit",
            "--strict",
            "--target",
            "es2022",
            "--skipDefaultLibCheck",
            "main.js",
            "understudy.d.ts")
        .successfulOutput();
  }
}
