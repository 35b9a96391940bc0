// Sends a recorded call once more, from the browser.
import { getMethod, listCalls } from "../remote/admin.js";
import { compact } from "../remote/json.js";
import { canSend, invoke } from "../remote/rpc.js";
import { addressOf, currentRoute, go } from "../shell/router.js";
import { pause } from "../ui/timing.js";
import { toast } from "../ui/toast.js";

/** @import {Call, Summary} from "../remote/types.js" */

/** What the sending library adds, rather than the program that uses it. */
const OF_THE_CLIENT = /^(user-agent|x-user-agent|x-grpc-web|grpc-.*|accept(-.*)?|priority)$/;
const TRIES = 20;

/** A replayed stream stays open until the next replay, as each takes one of a few connections. */
let replay = new AbortController();

/**
 * The metadata of a call that a browser can send again.
 * @param {Summary} call
 * @returns {[string, string][]}
 */
export function metadataToResend(call) {
  return Object.entries(call.metadata)
    .flatMap(([name, values]) =>
      values.map((value) => /** @type {[string, string]} */ ([name, value])),
    )
    .filter(([name, value]) => !OF_THE_CLIENT.test(name) && canSend(name, value));
}

/**
 * Sends the call, and shows the new one as soon as the journal has it.
 * @param {Call} call
 */
export async function sendAgain(call) {
  if (call.requests.length < call.requestCount) {
    throw new Error("the journal did not keep all of this call's requests");
  }
  const method = await getMethod(call.method);
  replay.abort();
  const { signal } = (replay = new AbortController());
  const newest = async () => (await listCalls({ method: call.method }, 100, signal)).calls;
  const before = new Set((await newest()).map(({ id }) => id));
  const from = currentRoute().item;
  // The journal tells how it went, a fault included.
  invoke(method, call.requests.map(compact), metadataToResend(call), () => {}, signal).catch(
    () => {},
  );
  for (let i = 1; i <= TRIES && currentRoute().item === from; i++) {
    await pause(25 * i);
    const sent = (await newest()).find(
      ({ id, metadata }) => !before.has(id) && metadata.origin?.[0] === location.origin,
    );
    if (sent) return go(addressOf("calls", sent.id));
  }
  toast("Sent");
}
