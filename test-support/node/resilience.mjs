// Plays one situation of docs/resilience.md with @grpc/grpc-js, and prints each call's outcome.
// Usage: node resilience.mjs ADDRESS ADMIN_URL PROTO SITUATION SERVICE_CONFIG
import grpc from "@grpc/grpc-js";
import loader from "@grpc/proto-loader";

const [address, admin, proto, situation, config] = process.argv.slice(2);
const { shop } = grpc.loadPackageDefinition(loader.loadSync(proto));
const client = new shop.Orders(address, grpc.credentials.createInsecure(), {
  "grpc.service_config": config,
  "grpc.enable_http_proxy": 0,
});

function get({ waitForReady = false, millis = 30_000 } = {}) {
  return new Promise((resolve) => {
    const options = { deadline: Date.now() + millis };
    client.get({}, new grpc.Metadata({ waitForReady }), options, (error, reply) =>
      resolve(error ? grpc.status[error.code] : reply.note),
    );
  });
}

const outage = (method) => fetch(`${admin}/outage`, { method });

const situations = {
  once: async () => [await get()],
  twice: async () => [await get(), await get()],
  hurried: async () => [await get({ millis: 1500 })],
  many: () => Promise.all(Array.from({ length: 400 }, () => get())),
  async outage() {
    const before = await get();
    await outage("PUT");
    const during = await get();
    await outage("DELETE");
    return [before, during, await get({ waitForReady: true })];
  },
  upload: () =>
    new Promise((resolve) => {
      const call = client.import((error) => resolve([`${grpc.status[error.code]}: ${error.details}`]));
      [1, 2, 0].forEach((id) => call.write({ id }));
    }),
};

console.log((await situations[situation]()).join("\n"));
client.close();
