// Only compiled, with the schema's declarations. Each expected error must be one.
import grpc from "@grpc/grpc-js";
import { createGrpcTransport } from "@connectrpc/connect-node";
import { Understudy } from "@understudy/testkit";

await using server = await Understudy.start({ paths: ["protos"], "script-timeout": "1s" });
new grpc.Client(server.target, grpc.credentials.createInsecure(), { interceptors: [server.interceptor] });
createGrpcTransport({ baseUrl: server.url, interceptors: [server.connectInterceptor] });

await server.stub("Orders/Get", {
  when: {
    id: { $gt: 7n },
    lineTotals: { $contains: 1 },
    parent: { note: { $regex: "a" }, parent: null },
    extra: { any: 1 },
  },
  whenMetadata: { authorization: { $present: true } },
  reply: {
    id: "${request.id}",
    state: "SHIPPED",
    receipt: new Uint8Array(1),
    line_totals: [1n],
    placed: new Date(),
    parts: { 1: "AA==" },
  },
});
await server.stub("Watch", [{ stream: [{ reply: { note: "a" } }], hold: true }]);
await server.stub("Orders/*", { error: "UNAVAILABLE" });
await server.verify("Import", { whenSequence: [{ id: 1 }], times: 1, within: "1s" });
await server.verifyInOrder([{ method: "Get", when: { id: 1 } }, { method: "Chat" }]);
await server.publish("placed", { id: 1 });
const [chat] = await server.calls("Chat");
export const read: [bigint, Uint8Array, bigint | undefined] = [
  chat.requests[0].id,
  chat.responses[0].receipt,
  chat.requests[0].parent?.lineTotals[0],
];

export const inStruct: unknown = chat.requests[0].extra?.any;
await server.stub("Health/Check", { reply: { status: "NOT_SERVING" } });
await server.stub("Get", { reply: { lineTotals: new Set([1n]) } });

// @ts-expect-error no such method
await server.stub("Orders/Gte", {});
// @ts-expect-error no such key
await server.stub("Get", { replay: {} });
// @ts-expect-error no such field
await server.stub("Get", { reply: { parent: { nots: "" } } });
// @ts-expect-error no such value
await server.stub("Get", { reply: { state: "LOST" } });
// @ts-expect-error no such field
await server.verify("Import", { whenAny: { ids: 1 } });
// @ts-expect-error not a number
await server.verify("Get", { when: { weight: true } });
// @ts-expect-error no such field
await server.verifyInOrder([{ method: "Get", when: { ids: 1 } }]);
// @ts-expect-error no such field
await (await server.takeStream("Watch")).push({ nots: "" });
// @ts-expect-error no such topic
await server.publish("lost", {});
