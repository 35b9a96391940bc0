const assert = require("node:assert/strict");
const { spawn, spawnSync } = require("node:child_process");
const { once } = require("node:events");
const { mkdirSync, readFileSync, writeFileSync } = require("node:fs");
const { test } = require("node:test");
const { setTimeout } = require("node:timers/promises");
const { Understudy } = require("@understudy/testkit");

const STARTING = `require("@understudy/testkit").Understudy.start({ paths: "protos" }).then((server) => console.log(server.url))`;

async function awaitEnd(url) {
  while (
    await fetch(`${url}/healthz`).then(
      () => true,
      () => false,
    )
  )
    await setTimeout(50);
}

test("a failed start throws the server's problems", async () => {
  mkdirSync("broken");
  writeFileSync("broken/stubs.yaml", "Orders/Get: {reply: {nots: x}}");
  await assert.rejects(Understudy.start({ paths: ["protos", "broken"] }), /stubs\.yaml:1:22: .*did you mean "note"/);
  await assert.rejects(Understudy.start({ paths: "protos", fak: true }), /no setting "fak"; did you mean "fake"/);
});

test("no Java is one sentence", () => {
  const script = `${STARTING}.catch((error) => console.log(error.message))`;
  const { stdout } = spawnSync(process.execPath, ["-e", script], { env: { ...process.env, JAVA_HOME: "/nowhere" } });
  assert.equal(String(stdout), "understudy: Java 17 or newer is needed; install it, or set JAVA_HOME\n");
});

test("the server ends with a parent that is killed", { timeout: 60_000 }, async () => {
  const parent = spawn(process.execPath, ["-e", `${STARTING}; setInterval(() => {}, 1000)`]);
  const url = String(await once(parent.stdout, "data")).trim();
  assert.ok((await fetch(`${url}/healthz`)).ok);
  parent.kill("SIGKILL");
  await awaitEnd(url);
});

test("a server that nobody closes does not hold up its parent", { timeout: 60_000 }, async () => {
  const { stdout, status } = spawnSync(process.execPath, ["-e", STARTING], { timeout: 50_000 });
  assert.equal(status, 0);
  await awaitEnd(String(stdout).trim());
});

test("a settings file gives TLS and a token, but not its ports", async () => {
  writeFileSync(
    "secure.yaml",
    "{paths: [protos], port: 1, no-http: true, admin-token: open-sesame, tls-cert: server.crt, tls-key: server.key}",
  );
  const server = await Understudy.start({ config: "secure.yaml" });
  const tls = { ca: readFileSync("server.crt") };
  await assert.rejects(Understudy.connect(server.url, { token: server.token }), /self.signed/);
  await assert.rejects(Understudy.connect(server.url, { tls }), /needs its admin token/);
  const remote = await Understudy.connect(server.url, { tls, token: server.token });
  await remote.publish("placed", {});
  await remote.close();
  await server.verify("topic/placed", { times: 1 });
  await server.close();
  await assert.rejects(Understudy.connect(server.url), /cannot reach/);
});

test("the command serves until it is told to stop", async () => {
  const command = spawn("node_modules/.bin/understudy", ["serve", "protos", "--port", "0"]);
  assert.match(String(await once(command.stdout, "data")), /^understudy ready grpc=/);
  command.kill();
  assert.deepEqual(await once(command, "exit"), [0, null]);
});

test("the command's server ends when the command is killed", { timeout: 60_000 }, async () => {
  const command = spawn("node_modules/.bin/understudy", ["serve", "protos", "--port", "0"]);
  const [, address] = /http=(\S+)/.exec(String(await once(command.stdout, "data")));
  command.kill("SIGKILL");
  await awaitEnd(`http://${address}`);
});
