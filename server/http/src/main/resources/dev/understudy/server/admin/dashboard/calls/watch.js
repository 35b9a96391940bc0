// One call, from the journal while that has it, and then from what the page has seen of it.
import { getCall, getSummary } from "../remote/admin.js";
import { Failure } from "../remote/client.js";

/** @import {Call, Summary} from "../remote/types.js" */
/** @typedef {Call & {dropped?: boolean}} Watched */

/** @type {(error: unknown) => boolean} */
const isNotFound = (error) => error instanceof Failure && error.status === 404;

/**
 * @param {string} id
 * @param {Summary | undefined} seen
 * @returns {Promise<Watched>}
 */
export async function firstLook(id, seen) {
  try {
    return await getCall(id);
  } catch (error) {
    if (!seen || !isNotFound(error)) throw error;
    const none = { requests: [], requestTimesMs: [], responses: [], responseTimesMs: [] };
    return { ...seen, ...none, dropped: true };
  }
}

/**
 * Fetches the messages again only if there are more of them to be had.
 * @param {Watched} call
 * @param {Summary | undefined} seen
 * @returns {Promise<Watched>} the same one if the server cannot be asked
 */
export async function nextLook(call, seen) {
  try {
    const now = call.dropped ? undefined : await getSummary(call.id);
    // A server that has restarted gives the same numbers to other calls.
    if (now?.startTime === call.startTime) {
      const grown =
        (now.requestCount > call.requestCount && call.requests.length === call.requestCount) ||
        (now.responseCount > call.responseCount && call.responses.length === call.responseCount);
      return grown ? await getCall(call.id) : { ...call, ...now };
    }
  } catch (error) {
    if (!isNotFound(error)) return call;
  }
  const same = call.startTime ? seen?.startTime === call.startTime : seen?.method === call.method;
  return { ...call, ...(same && seen?.status ? seen : {}), dropped: true };
}
