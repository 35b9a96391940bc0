// Streams that stubs hold open. They can outlast their entries in the journal, and must still be
// within reach for a push.
import { listStreams } from "../remote/admin.js";

/** @import {CallFilter} from "../remote/admin.js" */
/** @import {Held, Summary} from "../remote/types.js" */

/**
 * @param {CallFilter} filter
 * @param {(id: Summary["id"]) => Summary | undefined} known
 * @returns {Promise<Summary[]>} as they are known, or else with the little that the server has
 */
export async function heldCalls(filter, known) {
  if (filter.unmatched) return [];
  const { streams } = await listStreams(filter.method);
  return streams.map((stream) => known(stream.id) ?? bare(stream));
}

/**
 * @param {Held} stream
 * @returns {Summary}
 */
function bare(stream) {
  return {
    ...stream,
    protocol: "",
    peer: null,
    startTime: "",
    durationMs: 0,
    timeoutMs: null,
    status: null,
    message: null,
    details: [],
    cancelled: false,
    unmatched: false,
    miss: null,
    answeredBy: [],
    metadata: {},
    headers: {},
    trailers: {},
    requestCount: 0,
    responseCount: 0,
  };
}
