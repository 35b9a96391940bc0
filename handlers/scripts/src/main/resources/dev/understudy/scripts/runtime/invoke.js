// call.invoke. Invocation.java is the other side.
import { RpcError } from "./errors.js";
import { current, host } from "./host.js";
import { metadataTokens } from "./metadata.js";
import { flatten } from "./values.js";

export function invoke(handle, name, request, { metadata = {}, timeout } = {}) {
  const [method, streamsRequests, streamsReplies] = host.findMethod(String(name));
  const all = replies(() => {
    const limit = typeof timeout === "string" ? host.milliseconds(timeout) : timeout;
    return host.invoke(handle, method, metadataTokens(Object.entries(metadata)), limit);
  }, streamsRequests ? (request ?? []) : [request ?? {}], streamsReplies, new Error().stack);
  return streamsReplies ? all : only(all);
}

export async function publish(handle, topic, value, { key, headers, ...others } = {}) {
  const [stray] = Object.keys(others);
  if (stray) throw new TypeError(`publish has no option "${stray}"; use key or headers`);
  const metadata = { ...headers };
  if (Object.keys(metadata).some((name) => name.toLowerCase() === "content-type")) {
    throw new TypeError('an event cannot have the header "content-type", which is set by the protocol; remove it');
  }
  if (key instanceof Uint8Array) metadata["x-event-key-bin"] = key;
  else if (["string", "number", "bigint"].includes(typeof key)) metadata["x-event-key-bin"] = String(key);
  else if (key !== undefined && key !== null) throw new TypeError("an event's key is a string, a number or a Uint8Array");
  await invoke(handle, `topic/${topic}`, value, { metadata });
}

async function only(replies) {
  let last;
  for await (const reply of replies) last = reply;
  return last;
}

async function* replies(begin, requests, streamsReplies, stack) {
  const stage = current.get();
  let invocation, forget;
  try {
    invocation = begin();
    let failure;
    const giveUp = (thrown) => {
      failure ??= { thrown };
      host.cancelInvocation(invocation);
    };
    // A single reply may outlast a caller that ended well. A stream that nobody reads would never end.
    forget = stage?.whenOver(() => {
      if (stage.reason) giveUp(stage.reason);
      else if (streamsReplies) giveUp(new RpcError("CANCELLED", "the call that invoked this stream has ended"));
    });
    pump(invocation, requests).catch(giveUp);
    while (true) {
      const next = await new Promise((resolve) => host.nextReply(invocation, resolve));
      if (failure) throw failure.thrown;
      if (next instanceof Error) throw next;
      if (next === undefined) return;
      yield next;
    }
  } catch (thrown) {
    // The script's own line is no longer on the stack by now.
    if (thrown instanceof Error && thrown !== stage?.reason) thrown.stack += stack.replace("Error", "");
    throw thrown;
  } finally {
    forget?.();
    if (invocation) host.cancelInvocation(invocation);
  }
}

async function pump(invocation, requests) {
  if (typeof requests !== "object" || !(requests[Symbol.asyncIterator] || requests[Symbol.iterator])) {
    throw new TypeError("this method takes a stream of requests; give invoke a list or an async iterable");
  }
  const hasRoom = () => new Promise((resolve) => host.whenInvocationReady(invocation, resolve));
  for await (const request of requests) {
    if (!host.sendRequest(invocation, flatten(request)) && !(await hasRoom())) return;
  }
  host.endRequests(invocation);
}
