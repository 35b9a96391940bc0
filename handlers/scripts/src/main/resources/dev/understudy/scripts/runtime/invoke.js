// call.invoke. Invocation.java is the other side.
import { host } from "./host.js";
import { metadataTokens } from "./metadata.js";
import { flatten } from "./values.js";

export function invoke(handle, name, request, { metadata = {}, timeout } = {}) {
  const [method, streamsRequests, streamsReplies] = host.findMethod(String(name));
  const all = replies(() => {
    const limit = typeof timeout === "string" ? host.milliseconds(timeout) : timeout;
    return host.invoke(handle, method, metadataTokens(Object.entries(metadata)), limit);
  }, streamsRequests ? (request ?? []) : [request ?? {}], new Error().stack);
  return streamsReplies ? all : only(all);
}

async function only(replies) {
  let last;
  for await (const reply of replies) last = reply;
  return last;
}

async function* replies(begin, requests, stack) {
  let invocation;
  try {
    invocation = begin();
    let failure;
    pump(invocation, requests).catch((thrown) => {
      failure = { thrown };
      host.cancelInvocation(invocation);
    });
    while (true) {
      const next = await new Promise((resolve) => host.nextReply(invocation, resolve));
      if (failure) throw failure.thrown;
      if (next instanceof Error) throw next;
      if (next === undefined) return;
      yield next;
    }
  } catch (thrown) {
    // The script's own line is no longer on the stack by now.
    if (thrown instanceof Error) thrown.stack += stack.replace("Error", "");
    throw thrown;
  } finally {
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
