import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { Understudy, UnderstudyError } from "@understudy/testkit";
import { call, connectNode, grpcJs } from "./clients.mjs";

const server = await Understudy.start({ paths: ["protos"], journalCalls: 50 });
after(() => server.close());

for (const [name, steps] of Object.entries(JSON.parse(readFileSync("cases.json", "utf8")))) {
  test(name, async () => {
    await server.reset();
    const scopes = { own: await server.scope(), other: await server.scope(), shared: server };
    let outage, soon;
    const actions = {
      stub: (kit, step) => kit.stub(step.method, step.with),
      call: (kit, step) => call(kit, step.method, step.with),
      callSoon: (kit, step) => void (soon = setTimeout(200).then(() => call(kit, step.method, {}))),
      verify: (kit, step) => kit.verify(step.method, { ...step.with, within: step.withinMs }),
      inOrder: (kit, step) => kit.verifyInOrder(step.with.map((method) => ({ method }))),
      noUnmatchedCalls: (kit) => kit.verifyNoUnmatchedCalls(),
      noUnusedStubs: (kit) => kit.verifyNoUnusedStubs(),
      calls: async (kit, step) => (await kit.calls(step.method)).map(({ requests }) => requests[0].note).join(),
      reset: (kit) => kit.reset(),
      outage: async (kit) => void (outage = await kit.outage()),
      endOutage: () => outage.close(),
      publish: (kit, step) => kit.publish(step.topic, step.with),
      takeStream: (kit, step) => kit.takeStream(step.method, { within: step.withinMs }),
      async pushAndAbort(kit, step) {
        const got = call(kit, step.method, {});
        const stream = await kit.takeStream(step.method);
        for (const note of step.with) await stream.push({ note });
        assert.ok(await stream.isOpen());
        await stream.close("ABORTED");
        assert.ok(!(await stream.isOpen()));
        return got;
      },
    };
    for (const step of steps) {
      const done = actions[step.do](scopes[step.in ?? "own"], step);
      if (step.fails ?? step.refused) {
        const kind = step.fails ? assert.AssertionError : UnderstudyError;
        await assert.rejects(
          done,
          (error) => error instanceof kind && error.message.includes(step.fails ?? step.refused),
        );
      } else {
        assert.equal(await done, step.gets);
      }
    }
    await soon;
    await Promise.all([scopes.own.close(), scopes.other.close()]);
  });
}

test("values cross exactly, both ways", async () => {
  const own = await server.scope();
  const order = {
    id: 2n ** 64n - 1n,
    receipt: new Uint8Array([0, 255, 254]),
    lineTotals: [-(2n ** 63n), 1n],
    parts: { "9007199254740993": new Uint8Array([1]) },
    weight: -Infinity,
    limit: 2n ** 53n + 1n,
    extra: { int64: "7" },
    parent: { weight: -0 },
  };
  await own.stub("Get", { when: order, reply: { ...order, placed: new Date(5000) } });
  const reply = await connectNode(own, "grpc").get(order);
  assert.deepEqual(
    [reply.id, reply.lineTotals, reply.limit, reply.placed.seconds],
    [order.id, order.lineTotals, order.limit, 5n],
  );
  assert.deepEqual([...reply.receipt], [0, 255, 254]);

  const [
    {
      requests: [request],
    },
  ] = await own.calls("Get");
  for (const key of ["id", "receipt", "lineTotals", "parts", "weight", "limit", "extra"])
    assert.deepEqual(request[key], order[key]);
  assert.deepEqual(request.parent, {
    id: 0n,
    note: "",
    state: "NEW",
    receipt: new Uint8Array(),
    line_totals: [],
    parts: {},
    weight: -0,
  });
});

test("what JSON would lose is refused, and not read as any call", async () => {
  const own = await server.scope();
  await call(own, "Get", {});
  for (const claim of [
    { when: { id: undefined } },
    { when: undefined },
    { when: null },
    { when: { id: 2 ** 60 } },
    { times: undefined },
    { when: { note: /a/ } },
    { when: Promise.resolve({}) },
    { when: () => false },
    2,
  ]) {
    await assert.rejects(own.verify("Get", claim), TypeError);
  }
  await assert.rejects(own.verify("Get", { when: { note: new Uint8Array(3) }, times: 0 }), UnderstudyError);
  await assert.rejects(own.verify("Get", {}, { within: "soon" }), /within is soon/);
  await assert.rejects(own.stub("Get", {}, {}), /one list/);
  await assert.rejects(own.reset(true), /keepStubs/);
  await assert.rejects(own.verify("Get", { within: "soon" }), /within is soon/);
  await assert.rejects(own.verify("Get", { time: 2 }), /cases\.test\.mjs:\d+.*did you mean "times"/);
});

test("the interceptor scopes streams of requests", async () => {
  const own = await server.scope();
  await own.stub("Import", { reply: { note: "${size(requests)}" } });
  const client = grpcJs(own);
  const reply = await new Promise((resolve) => {
    const upload = client.Import((error, reply) => resolve(error ?? reply));
    upload.write({});
    upload.end({});
  });
  client.close();
  assert.equal(reply.note, "2");
});

test("a journal that dropped calls gives no list, and a closed scope no verdict", async () => {
  const own = await server.scope();
  for (let count = 0; count < 51; count++) await own.publish("placed", {});
  await assert.rejects(own.calls(), /would be incomplete/);
  await own.close();
  await assert.rejects(own.verify("Get", { times: 0 }), /is closed/);
});
