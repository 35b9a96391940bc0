// Calls with connect-node in every protocol, codec and version of HTTP, and prints what each saw.
// Usage: node connect-node-client.mjs BASE_URL DESCRIPTOR_SET
import { readFileSync } from "node:fs";
import { createClient } from "@connectrpc/connect";
import { createWritableIterable } from "@connectrpc/connect/protocol";
import {
  compressionGzip,
  createConnectTransport,
  createGrpcWebTransport,
} from "@connectrpc/connect-node";
import { commonCalls, readSchema } from "./connect-calls.mjs";

const [baseUrl, descriptorSet] = process.argv.slice(2);
const schema = readSchema(readFileSync(descriptorSet));
const gzip = { sendCompression: compressionGzip, compressMinBytes: 0 };
const variants = {
  connect: (options) => createConnectTransport(options),
  "connect gzip": (options) => createConnectTransport({ ...options, ...gzip }),
  "connect get": (options) => createConnectTransport({ ...options, useHttpGet: true }),
  "connect get gzip": (options) => createConnectTransport({ ...options, ...gzip, useHttpGet: true }),
  "grpc-web": (options) => createGrpcWebTransport(options),
  "grpc-web gzip": (options) => createGrpcWebTransport({ ...options, ...gzip }),
};

async function* notes(...texts) {
  for (const text of texts) yield { text };
}

/** Each request waits for the reply to the one before, which only a full-duplex call allows. */
async function chat(client) {
  const requests = createWritableIterable();
  const seen = [];
  void requests.write({ text: "1" });
  for await (const reply of client.chat(requests)) {
    if (seen.push(reply.text) < 3) void requests.write({ text: `${reply.text}1` });
    else requests.close();
  }
  return seen.join(" | ");
}

for (const [name, create] of Object.entries(variants)) {
  for (const httpVersion of ["1.1", "2"]) {
    for (const useBinaryFormat of [true, false]) {
      const transport = create({ baseUrl, httpVersion, useBinaryFormat });
      const client = createClient(schema.getService("web.Echo"), transport);
      console.log(`# ${name}, HTTP/${httpVersion}, ${useBinaryFormat ? "proto" : "json"}`);
      console.log((await commonCalls(schema, transport)).join("\n"));
      console.log(`gather: ${(await client.gather(notes("a", "b", "c"))).text}`);
      if (httpVersion === "2") console.log(`chat: ${await chat(client)}`);
    }
  }
}
// Idle connections would keep Node running.
process.stdout.write("", () => process.exit(0));
