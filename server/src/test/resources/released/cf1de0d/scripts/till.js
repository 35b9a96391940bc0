import { RpcError, Topic, hash, jwt, sleep } from "understudy";

const show = (value) =>
  JSON.stringify(value, (_, v) => {
    if (typeof v === "bigint") return `${v}n`;
    if (v instanceof Uint8Array || v instanceof Map || v instanceof Set) return { [v.constructor.name]: [...v] };
    return v;
  }).replaceAll('"', "");

const uses = {
  request: (request) => request,
  async call(request, call) {
    call.headers["x-head"] = ["a", 1];
    call.trailers["x-tail-bin"] = new Uint8Array([1, 2]);
    call.compress("gzip");
    call.sendHeaders();
    const { method, scope, locals, metadata } = call;
    return [method, scope, locals, metadata["x-a"], call.deadline instanceof Date, typeof call.peer, call.signal.aborted];
  },
  async state(request, { state }) {
    await state.set("a/1", 1);
    await state.set("b", 2);
    const notes = state.resource("shop.Note");
    await notes.set(5, { id: 5, title: "five" });
    const updated = await state.update("a/1", (n) => n + 1);
    return [updated, await state.list("a/"), await state.delete("b"), await state.get("b"), await notes.get(5)];
  },
  async invoke(request, call) {
    const reply = await call.invoke("Orders/Find", { id: 11 }, { metadata: { "x-a": "b" }, timeout: "30s" });
    const failure = await call.invoke("Orders/Get", { id: 3 }).catch((e) => [e instanceof RpcError, e.code, e.details]);
    return [reply.note, failure];
  },
  async topic() {
    const topic = new Topic();
    const subscription = topic.subscribe();
    topic.publish("news");
    const seen = [topic.size, (await subscription.next()).value];
    subscription.close();
    return [...seen, topic.size];
  },
  hash: () => [hash("md5", "a"), hash("sha1", "a", "base64"), hash.hmac("sha256", "key", "a", "base64url")],
  jwt() {
    const token = jwt.sign({ sub: "ada", iss: "shop" }, "secret", { expiresIn: "1h", algorithm: "HS384", keyId: "k" });
    return [JSON.parse(atob(token.split(".")[0])).alg, jwt.verify(token, "secret", { issuer: "shop" }).sub];
  },
  globals: () =>
    `hash jwt console setTimeout setInterval setImmediate queueMicrotask crypto TextEncoder TextDecoder atob btoa
     structuredClone AbortController performance`.split(/\s+/).filter((name) => name in globalThis),
  error() {
    throw new RpcError("FAILED_PRECONDITION", "the shop is closed", {
      details: [{ "@type": "type.googleapis.com/google.rpc.ErrorInfo", reason: "CLOSED" }],
      trailers: { "x-retry": "3600" },
    });
  },
};

export default {
  "Till/Ring": async (request, call) => ({ note: show(await uses[request.name](request, call)) }),
  async "Till/Keep"({ name }, { state }) {
    await state.set(name, {
      json: [1.5, "é", null, true],
      big: 2n ** 63n,
      bytes: new Uint8Array([0, 255]),
      date: new Date(86400000),
      map: new Map([[1, "one"]]),
      set: new Set(["x"]),
    });
    return { giftWrapped: true, placed: new Date(0), lines: new Map([[1, "one"]]), id: 2n ** 63n };
  },
  async "Till/Recall"({ name }, { state }) {
    const value = await state.get(name);
    return { note: show(value ?? "nothing"), placed: value?.date instanceof Date ? value.date : null };
  },
  async *"Till/Count"({ id }) {
    for (let i = 1; i <= id; i++) {
      yield { id: i };
      await sleep("1ms");
    }
  },
  async "Till/Total"(requests) {
    let id = 0;
    for await (const request of requests) id += request.id;
    return { id };
  },
  async *"Till/Echo"(requests) {
    for await (const { name } of requests) yield { note: name };
  },
};

export async function intercept(call, next) {
  call.locals.user = "ada";
  try {
    return await next();
  } finally {
    call.trailers["x-intercepted"] = "yes";
  }
}
intercept.only = ["Till/Ring"];
