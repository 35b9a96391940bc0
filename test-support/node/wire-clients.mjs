// Calls the gRPC port as connect-node and grpc-js do, in the ways that grpc-java's client does not.
// Usage: node wire-clients.mjs ADDRESS DESCRIPTOR_SET
import { readFileSync } from "node:fs";
import { connect as connectHttp2 } from "node:http2";
import { promisify } from "node:util";
import { createClient } from "@connectrpc/connect";
import { createGrpcTransport } from "@connectrpc/connect-node";
import grpc from "@grpc/grpc-js";
import loader from "@grpc/proto-loader";
import { readSchema } from "./connect-calls.mjs";

const [address, path] = process.argv.slice(2);
const descriptors = readFileSync(path);

const transport = createGrpcTransport({ baseUrl: `http://${address}` });
const connect = createClient(readSchema(descriptors).getService("wire.Wire"), transport);
const headers = [
  ["x-id-bin", "AQ"],
  ["x-id-bin", "Ag"],
];
console.log("repeated:", (await connect.look({}, { headers })).text);

const { wire } = grpc.loadPackageDefinition(loader.loadFileDescriptorSetFromBuffer(descriptors));
const deflating = new wire.Wire(address, grpc.credentials.createInsecure(), {
  "grpc.default_compression_algorithm": grpc.compressionAlgorithms.deflate,
});
const say = promisify(deflating.Say.bind(deflating));
console.log("deflate:", (await say({ text: "squeezed" })).text);
console.log("padded:", await say({ text: "padded" }).catch((error) => `[${error.details}]`));

const other = say({ text: "slow" });
const large = new grpc.Metadata();
for (const name of ["a-bin", "b-bin"]) large.set(name, Buffer.alloc(45_000, 0xfb));
const refusal = await say({}, large).catch(() => "refused");
console.log(`oversized: ${refusal}, and the other call got ${(await other).text}`);

const head = { ":method": "POST", ":path": "/wire.Wire/Say", "content-type": "application/grpc" };
const stream = connectHttp2(`http://${address}`).request(head, { waitForTrailers: true });
stream.on("wantTrailers", () => stream.sendTrailers({ "x-last": "word" }));
stream.end(Buffer.alloc(5)).resume();
const trailers = await new Promise((resolve) => stream.on("trailers", resolve));
console.log("trailers:", trailers["grpc-status"]);

// Idle connections would keep Node running.
process.stdout.write("", () => process.exit(0));
