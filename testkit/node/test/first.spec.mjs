import { Understudy } from "@understudy/testkit";
import { expect, inject, test, vi } from "vitest";
import { call, connectNode } from "./clients.mjs";

// The test's project also has this file under a second name, for a second worker.
const server = await Understudy.connect(inject("understudy"));

test.concurrent.for(["grpc", "connect", "grpc-js"])("%s calls in its own scope", async (client) => {
  const own = await server.scope();
  await own.stub("Get", { reply: { note: own.scopeName } });
  const note = client === "grpc-js" ? await call(own, "Get", {}) : (await connectNode(own, client).get({})).note;
  expect(note).toBe(own.scopeName);
  await own.verify("Get", { times: 1 });
  await own.close();
});

test("a failure is an assertion error at the test's line, even with fake timers", async () => {
  vi.useFakeTimers();
  const error = await server.verify("Get", { within: "50ms" }).catch((thrown) => thrown);
  vi.useRealTimers();
  expect(error.name).toBe("AssertionError");
  expect(error.stack.match(/\n +at .*/)[0]).toContain(".spec.mjs:");
});
