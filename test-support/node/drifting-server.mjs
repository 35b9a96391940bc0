// A @grpc/grpc-js service for contract tests. Usage: node drifting-server.mjs PROTO DRIFT
import grpc from "@grpc/grpc-js";
import loader from "@grpc/proto-loader";

const [proto, drift] = process.argv.slice(2);
const order = (id, state) => ({ id, state, note: "real" });
const handlers = {
  Get: (call, reply) =>
    call.request.id === "7"
      ? reply(null, order(7, drift === "value" ? "PACKED" : "SHIPPED"))
      : reply({ code: drift === "status" ? grpc.status.INVALID_ARGUMENT : grpc.status.NOT_FOUND }),
  Watch: (call) => {
    call.write(order(7, "PACKED"));
    if (drift !== "message") call.write(order(7, "SHIPPED"));
    call.end();
  },
  Import: (call, reply) => {
    let count = 0;
    call.on("data", () => count++).on("end", () => reply(null, { count }));
  },
  Sync: (call) => call.on("data", (query) => call.write(order(query.id, "PACKED"))).on("end", () => call.end()),
};
const server = new grpc.Server();
server.addService(loader.loadSync(proto, { longs: String })["shop.Orders"], handlers);
server.bindAsync("127.0.0.1:0", grpc.ServerCredentials.createInsecure(), (error, port) => {
  if (error) throw error;
  console.log(`understudy ready grpc=127.0.0.1:${port}`);
});
