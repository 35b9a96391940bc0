// The @grpc/grpc-js baseline of the load benchmark. Usage: node grpc-js-server.mjs SHOP_PROTO ITEMS_JSON PORT
import grpc from "@grpc/grpc-js";
import loader from "@grpc/proto-loader";
import { readFileSync } from "node:fs";

const [proto, data, port] = process.argv.slice(2);
const items = new Map(JSON.parse(readFileSync(data, "utf8")).items.map((item) => [item.key, item]));
const server = new grpc.Server();
server.addService(grpc.loadPackageDefinition(loader.loadSync(proto)).bench.Shop.service, {
  get: (call, reply) => reply(null, items.get(call.request.key)),
});
server.bindAsync(`127.0.0.1:${port}`, grpc.ServerCredentials.createInsecure(), (error) => {
  if (error) throw error;
});
