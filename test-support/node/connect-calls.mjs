// The calls that Connect's clients make in Node and in a browser. Each gives one line of what it saw.
import { createFileRegistry, fromBinary } from "@bufbuild/protobuf";
import { FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import { Code, createClient } from "@connectrpc/connect";

export function readSchema(descriptorSet) {
  return createFileRegistry(fromBinary(FileDescriptorSetSchema, descriptorSet));
}

/** The calls that every transport can make. */
export async function commonCalls(schema, transport) {
  const client = createClient(schema.getService("web.Echo"), transport);
  const seen = [];
  const watching = {
    onHeader: (headers) => seen.push(headers.get("x-head")),
    onTrailer: (trailers) => seen.push(trailers.get("x-tail")),
  };
  const describe = (error) => {
    const details = error.findDetails(schema.getMessage("google.rpc.ErrorInfo"));
    return [Code[error.code], error.rawMessage, details[0]?.reason, error.metadata.get("x-tail")];
  };
  const lines = [];
  const step = async (name, call) => {
    await call().catch((error) => seen.push(...describe(error)));
    lines.push(`${name}: ${seen.splice(0).join(" | ")}`);
  };
  const drain = async (replies) => {
    for await (const reply of replies) seen.push(reply.text);
  };

  await step("unary", async () => {
    const reply = await client.one({ text: "é/+&", id: 9007199254740993n }, watching);
    seen.push(reply.text, reply.id);
  });
  await step("metadata", async () => {
    seen.push((await client.one({}, { headers: { "x-key-bin": "AP8" } })).text);
  });
  await step("error", () => client.one({ text: "fail" }));
  await step("unanswered", () => client.change({}).catch((error) => seen.push(Code[error.code])));
  await step("stream", () => drain(client.many({ text: "n" }, watching)));
  await step("stream error", () => drain(client.many({ text: "fail" })));
  await step("held", async () => {
    const abort = new AbortController();
    const replies = client.many({ text: "hold" }, { signal: abort.signal })[Symbol.asyncIterator]();
    seen.push((await replies.next()).value.text);
    const next = replies.next().catch((error) => seen.push(Code[error.code]));
    abort.abort();
    await next;
  });
  await step("deadline", () =>
    client.one({ text: "hang" }, { timeoutMs: 100 }).catch((error) => seen.push(Code[error.code])),
  );
  return lines;
}
