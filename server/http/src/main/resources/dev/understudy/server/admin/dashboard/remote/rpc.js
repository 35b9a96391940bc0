// Calls a served method over Connect. Requests are sent as they were typed, so no digit is lost.
import { Failure, proofOfOrigin, UNREACHABLE } from "./client.js";
import { parse } from "./json.js";

/** @import {Metadata, Method} from "./types.js" */

/**
 * @typedef {object} Ending
 * @property {string} status
 * @property {string} message
 * @property {unknown[]} details
 * @property {Metadata} headers
 * @property {Metadata} trailers
 */

/** @typedef {{code?: string, message?: string, details?: {debug?: unknown}[]}} ConnectError */

const PREFIX_BYTES = 5;
const END_OF_STREAM = 2;
const OF_THE_TRANSPORT =
  /^(content-(type|length)|connect-.*|(accept|content|transfer)-encoding|connection|vary|x-accel-buffering|x-content-type-options)$/;

/**
 * Whether a page may set a header. Browsers drop the others, such as cookies, without a word.
 * @param {string} name
 * @param {string} value
 */
export function canSend(name, value) {
  try {
    const { headers } = new Request("/", { headers: [[name, value]] });
    return headers.has(name) && !OF_THE_TRANSPORT.test(name.toLowerCase());
  } catch {
    return false;
  }
}

/**
 * @param {Method} method
 * @param {string[]} requests as JSON
 * @param {[string, string][]} metadata
 * @param {(reply: unknown) => void} receive
 * @param {AbortSignal} signal
 * @returns {Promise<Ending>}
 */
export async function invoke(method, requests, metadata, receive, signal) {
  const streams = method.clientStreaming || method.serverStreaming;
  const type = streams ? "application/connect+json" : "application/json";
  const response = await fetch(new URL(`../${method.method}`, location.href), {
    method: "POST",
    headers: [
      ...metadata,
      ...proofOfOrigin(),
      ["content-type", type],
      ["connect-protocol-version", "1"],
    ],
    body: streams ? new Blob(requests.flatMap(envelope)) : requests[0],
    // Cookies of other programs on localhost are not part of the call.
    credentials: "omit",
    signal,
  }).catch(() => {
    throw new Failure(0, `${UNREACHABLE}, or broke the call off`);
  });
  if (streams && response.ok) return readStream(response, receive);
  const body = parse(await response.text());
  if (response.ok) receive(body);
  const error = response.ok ? undefined : /** @type {ConnectError} */ (body);
  return ending(response, error, headersOf(response, true));
}

/** @param {string} request */
function envelope(request) {
  const bytes = new TextEncoder().encode(request);
  const prefix = new DataView(new ArrayBuffer(PREFIX_BYTES));
  prefix.setUint32(1, bytes.length);
  return [prefix, bytes];
}

/**
 * @param {Response} response
 * @param {(reply: unknown) => void} receive
 */
async function readStream(response, receive) {
  const reader = response.body?.getReader();
  let bytes = new Uint8Array();
  for (let piece = await reader?.read(); piece?.done === false; piece = await reader?.read()) {
    const joined = new Uint8Array(bytes.length + piece.value.length);
    joined.set(bytes);
    joined.set(piece.value, bytes.length);
    bytes = joined;
    while (bytes.length >= PREFIX_BYTES) {
      const end = PREFIX_BYTES + new DataView(bytes.buffer, bytes.byteOffset).getUint32(1);
      if (bytes.length < end) break;
      const message = parse(new TextDecoder().decode(bytes.subarray(PREFIX_BYTES, end)));
      if (bytes[0] & END_OF_STREAM) {
        const last = /** @type {{error?: ConnectError, metadata?: Metadata}} */ (message);
        return ending(response, last.error, last.metadata ?? {});
      }
      receive(message);
      bytes = bytes.subarray(end);
    }
  }
  throw new Failure(0, "the stream ended without a status");
}

/**
 * @param {Response} response
 * @param {ConnectError | undefined} error
 * @param {Metadata} trailers
 * @returns {Ending}
 */
function ending(response, error, trailers) {
  const code = error ? (error.code ?? "unknown") : "ok";
  return {
    status: code === "canceled" ? "CANCELLED" : code.toUpperCase(),
    message: error?.message ?? "",
    details: error?.details?.map((detail) => detail.debug ?? detail) ?? [],
    headers: headersOf(response, false),
    trailers,
  };
}

/**
 * @param {Response} response
 * @param {boolean} trailing whether to give the headers that stand for trailers, or the others
 * @returns {Metadata}
 */
function headersOf(response, trailing) {
  return Object.fromEntries(
    [...response.headers]
      .filter(([name]) => name.startsWith("trailer-") === trailing && !OF_THE_TRANSPORT.test(name))
      .map(([name, value]) => [name.replace(/^trailer-/, ""), [value]]),
  );
}
