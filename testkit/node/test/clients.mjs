import { readFileSync } from "node:fs";
import grpc from "@grpc/grpc-js";
import { loadFileDescriptorSetFromBuffer } from "@grpc/proto-loader";
import { createFileRegistry, fromBinary } from "@bufbuild/protobuf";
import { FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import { createClient } from "@connectrpc/connect";
import { createConnectTransport, createGrpcTransport } from "@connectrpc/connect-node";

const set = readFileSync("shop.binpb");
const { Orders } = grpc.loadPackageDefinition(loadFileDescriptorSetFromBuffer(set, { longs: String })).shop;
const service = createFileRegistry(fromBinary(FileDescriptorSetSchema, set)).getService("shop.Orders");

/** A client with a connection of its own, which knows nothing of an earlier outage. */
export function grpcJs(server) {
  const options = {
    interceptors: [server.interceptor],
    "grpc.use_local_subchannel_pool": 1,
    "grpc.enable_http_proxy": 0,
  };
  return new Orders(server.target, grpc.credentials.createInsecure(), options);
}

/** The notes of the replies, then any status but OK. */
export async function call(server, method, request) {
  const client = grpcJs(server);
  const got = [];
  await new Promise((resolve) => {
    const take = (reply) => reply && got.push(reply.note);
    const made =
      method === "Watch"
        ? client
            .Watch(request)
            .on("data", take)
            .on("error", () => {})
        : client[method](request, (_, reply) => take(reply));
    made.on("status", ({ code }) => {
      setImmediate(() => resolve(code && got.push(grpc.status[code])));
    });
  });
  client.close();
  return got.join();
}

export function connectNode(server, protocol) {
  const interceptors = [server.connectInterceptor];
  return createClient(
    service,
    protocol === "grpc"
      ? createGrpcTransport({ baseUrl: `http://${server.target}`, interceptors })
      : createConnectTransport({ baseUrl: server.url, httpVersion: "1.1", interceptors }),
  );
}
