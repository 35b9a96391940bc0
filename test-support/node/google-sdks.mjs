// Runs one of Google's own SDKs through a life cycle against a local server, and prints what it saw.
// Usage: node google-sdks.mjs PACKAGE PORT
import net from "node:net";

const [name, portText] = process.argv.slice(2);
const port = Number(portText);

// Left to themselves, the SDKs look for credentials in files and at a metadata server.
process.env.METADATA_SERVER_DETECTION = "none";
for (const variable of Object.keys(process.env)) {
  if (/^(GOOGLE_|GCLOUD_|GCE_|PUBSUB_)|_proxy$/i.test(variable)) delete process.env[variable];
}
const connect = net.Socket.prototype.connect;
net.Socket.prototype.connect = function (...given) {
  const [to] = given.flat();
  if (to.host !== "127.0.0.1" || Number(to.port) !== port) {
    console.error(`refused a connection to ${to.host}:${to.port}`);
    process.exit(1);
  }
  return connect.apply(this, given);
};

const sdk = await import(`@google-cloud/${name}`);
const { createRequire } = await import("node:module");
const requireAsTheSdk = createRequire(import.meta.resolve(`@google-cloud/${name}`));
const options = {
  servicePath: "127.0.0.1",
  port,
  projectId: "p",
  sslCreds: requireAsTheSdk("google-gax").grpc.credentials.createInsecure(),
  authClient: new (requireAsTheSdk("google-gax").googleAuthLibrary.PassThroughClient)(),
};

const place = "projects/p/locations/l";
const id = (resource) => resource.name.split("/").at(-1);
const failure = (call) => call.then(() => "no error", (error) => `code ${error.code}`);

/** Follows the tokens one item at a time, as the SDK's own iterator does. */
async function page(list, request) {
  const ids = [];
  for await (const item of list({ ...request, pageSize: 1 }, { autoPaginate: false })) ids.push(id(item));
  return ids.join(" ");
}

const cycles = {
  async "secret-manager"() {
    const client = new sdk.SecretManagerServiceClient(options);
    const parent = "projects/p";
    for (const [secretId, env] of [["a", "prod"], ["b", "test"], ["c", "prod"]]) {
      await client.createSecret({ parent, secretId, secret: { labels: { env }, replication: { automatic: {} } } });
    }
    console.log("page:", await page(client.listSecretsAsync.bind(client), { parent, filter: "labels.env=prod" }));
    const name = `${parent}/secrets/a`;
    const [secret] = await client.updateSecret({ secret: { name, labels: { team: "x" } }, updateMask: { paths: ["labels.team"] } });
    console.log("update:", JSON.stringify(secret.labels));
    const [policy] = await client.getIamPolicy({ resource: name });
    policy.bindings.push({ role: "roles/viewer", members: ["user:ann@example.com"] });
    await client.setIamPolicy({ resource: name, policy });
    console.log("policy:", (await client.getIamPolicy({ resource: name }))[0].bindings[0].role);
    await client.deleteSecret({ name, etag: secret.etag });
    console.log("gone:", await failure(client.getSecret({ name })));
  },

  async tasks() {
    const client = new sdk.CloudTasksClient(options);
    for (const [queue, maxAttempts] of [["a", 9], ["b", 1], ["c", 5]]) {
      await client.createQueue({ parent: place, queue: { name: `${place}/queues/${queue}`, retryConfig: { maxAttempts } } });
    }
    console.log("page:", await page(client.listQueuesAsync.bind(client), { parent: place, filter: "retryConfig.maxAttempts > 2" }));
    const name = `${place}/queues/a`;
    const [queue] = await client.updateQueue({ queue: { name, retryConfig: { maxDoublings: 3 } }, updateMask: { paths: ["retry_config.max_doublings"] } });
    console.log("update:", queue.retryConfig.maxAttempts, queue.retryConfig.maxDoublings);
    const [task] = await client.createTask({ parent: name, task: { httpRequest: { url: "https://example.com" } } });
    console.log("task:", (await client.getTask({ name: task.name }))[0].httpRequest.url);
    await client.deleteTask({ name: task.name });
    await client.deleteQueue({ name });
    console.log("gone:", await failure(client.getQueue({ name })));
  },

  async filestore() {
    const client = new sdk.CloudFilestoreManagerClient(options);
    const begun = [];
    for (const [instanceId, tier] of [["a", "BASIC_SSD"], ["b", "ZONAL"], ["c", "BASIC_SSD"]]) {
      const instance = { tier, fileShares: [{ name: "vol", capacityGb: 1024 }] };
      begun.push((await client.createInstance({ parent: place, instanceId, instance }))[0]);
    }
    console.log("pending:", begun.map((operation) => operation.done).join(" "));
    let polled;
    while (!(polled = await client.checkCreateInstanceProgress(begun[2].name)).done) {
      await new Promise((resolve) => setTimeout(resolve, 100));
    }
    console.log("polled:", id(polled.result), polled.metadata.verb);
    const list = client.listInstancesAsync.bind(client);
    console.log("page:", await page(list, { parent: place, filter: "tier = BASIC_SSD", orderBy: "name desc" }));
    const name = `${place}/instances/a`;
    const [updating] = await client.updateInstance({ instance: { name, description: "new" }, updateMask: { paths: ["description"] } });
    const [instance] = await updating.promise();
    console.log("update:", instance.description, instance.fileShares[0].name);
    await (await client.deleteInstance({ name }))[0].promise();
    console.log("gone:", await failure(client.getInstance({ name })));
  },

  async pubsub() {
    const client = new sdk.PubSub({ ...options, apiEndpoint: `127.0.0.1:${port}`, emulatorMode: true });
    for (const topic of ["one", "two"]) await client.createTopic(topic);
    const [first, next] = await client.getTopics({ pageSize: 1, autoPaginate: false });
    const [second] = await client.getTopics({ ...next, autoPaginate: false });
    console.log("page:", [...first, ...second].map(id).join(" "));
    const topic = client.topic("one", { batching: { maxMessages: 6, maxMilliseconds: 60_000 } });
    await topic.setMetadata({ labels: { env: "prod" } });
    console.log("update:", JSON.stringify((await topic.getMetadata())[0].labels));
    const ids = await Promise.all([..."abcdef"].map((text) => topic.publishMessage({ data: Buffer.from(text) })));
    console.log("published:", new Set(ids.filter(Boolean)).size);
    await topic.createSubscription("reader");
    console.log("subscribed:", (await client.subscription("reader").getMetadata())[0].topic);
    await topic.delete();
    console.log("exists:", (await topic.exists())[0]);
  },
};

await cycles[name]();
// Idle connections would keep Node running.
process.stdout.write("", () => process.exit(0));
