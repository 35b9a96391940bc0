// Runs scripts' functions: feeds them requests, and turns what they return into replies.
import { current, host } from "./host.js";
import { Stage } from "./stage.js";
import { flatten } from "./values.js";

/** The function that Java calls to begin each call to a handler. */
export function handler(owner, key, method, streamsRequests, streamsReplies) {
  const answer = owner[key];
  async function run(stage, request) {
    try {
      const result = await answer.call(owner, streamsRequests ? requests(stage) : request, stage.shared.call);
      if (streamsReplies) await stream(stage, result);
      else stage.finish(host.reply, flatten(result));
    } catch (thrown) {
      stage.fail(thrown);
    }
  }
  return (handle, serial, callId, request) => {
    const stage = new Stage(handle, serial, callId, method, false);
    current.run(stage, run, stage, request);
  };
}

/** The same for an interceptor, around one method. */
export function interceptor(intercept, method, streamsReplies) {
  async function run(stage) {
    let inner;
    const next = () => {
      if (inner) throw new Error("next() was already called for this call");
      inner = passOn(stage);
      return inner.outcome;
    };
    try {
      const result = await intercept(stage.shared.call, next);
      if (result !== undefined && !streamsReplies) return stage.finish(host.reply, flatten(result));
      await inner?.done;
      if (result !== undefined) await stream(stage, result);
      else if (inner) stage.finish(host.release);
      else throw new Error("intercept ended without calling next() or returning a reply");
    } catch (thrown) {
      stage.fail(thrown);
    }
  }
  return (handle, serial, callId) => {
    const stage = new Stage(handle, serial, callId, method, true);
    current.run(stage, run, stage);
  };
}

function passOn(stage) {
  stage.shared.flush("metadata", stage.handle);
  stage.flushResponse();
  const outcome = stage
    .wait((callback) => host.next(stage.handle, callback))
    .then((result) => {
      if (result instanceof Error) throw result;
      return result;
    });
  // An error that the interceptor ignores still reaches the client, so it is not a stray one.
  return { outcome, done: outcome.catch(() => {}) };
}

function requests(stage) {
  const ask = (callback) => host.receive(stage.handle, callback);
  let waiting;
  async function read() {
    // Java takes one question at a time.
    while (waiting) await waiting;
    try {
      return await (waiting = stage.wait(ask));
    } finally {
      waiting = undefined;
    }
  }
  async function* all() {
    for (let request; (request = await read()) !== undefined; ) yield request;
  }
  return Object.assign(all(), { read });
}

async function stream(stage, replies = []) {
  if (typeof replies !== "object" || !(replies?.[Symbol.asyncIterator] || replies?.[Symbol.iterator])) {
    throw new TypeError(`${stage.shared.method} streams its replies; yield them from an async generator, or return a list`);
  }
  const ask = (callback) => host.whenReady(stage.handle, callback);
  for await (const reply of replies) {
    if (stage.over) break;
    stage.shared.flush("headers", stage.handle);
    if (!host.send(stage.handle, flatten(reply))) await stage.wait(ask);
  }
  stage.finish(host.finish);
}
