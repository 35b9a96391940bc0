// Requests to the admin API, with its token.
import { parse } from "./json.js";

/** @import {Problem} from "./types.js" */

/**
 * @typedef {object} Options
 * @property {Record<string, string | number | boolean | undefined>} [query]
 * @property {string} [body]
 * @property {AbortSignal} [signal]
 */

/** A request that failed. Its status is 0 if the server was not reached. */
export class Failure extends Error {
  /**
   * @param {number} status
   * @param {string} message
   * @param {Problem[]} [problems]
   */
  constructor(status, message, problems = [{ line: 0, column: 0, message }]) {
    super(message);
    this.status = status;
    this.problems = problems;
  }
}

export const UNREACHABLE = "the server cannot be reached";
const TOKEN_KEY = "understudy-token";

/** @type {((wasWrong: boolean) => Promise<string>) | undefined} */
let ask;
/** @type {Promise<void> | undefined} */
let asking;

/**
 * Shows a call to come from our own page, under whatever name the server is reached.
 * @returns {[string, string][]}
 */
export function proofOfOrigin() {
  const token = sessionStorage.getItem(TOKEN_KEY);
  return token === null ? [] : [["x-understudy-admin-token", token]];
}

/** @param {(wasWrong: boolean) => Promise<string>} prompt */
export function askForTokenWith(prompt) {
  ask = prompt;
}

/**
 * Sends a request, and sends it again with a new token for as long as the server wants one.
 * @param {string} method
 * @param {string} path below the API's root
 * @param {Options} [options]
 * @returns {Promise<Response>}
 */
export async function request(method, path, { query = {}, body, signal } = {}) {
  const url = new URL(`api/${path}`, location.href);
  for (const [name, value] of Object.entries(query)) {
    if (value !== undefined && value !== "") url.searchParams.set(name, String(value));
  }
  for (;;) {
    const token = sessionStorage.getItem(TOKEN_KEY);
    const headers = new Headers(token === null ? {} : { authorization: `Bearer ${token}` });
    const response = await fetch(url, { method, headers, body, signal }).catch(() => {
      signal?.throwIfAborted();
      throw new Failure(0, UNREACHABLE);
    });
    if (response.ok) return response;
    if (response.status !== 401 || !ask) throw await failureOf(response);
    // Requests that were refused together share one question.
    if (token === sessionStorage.getItem(TOKEN_KEY)) {
      await (asking ??= ask(token !== null).then((given) => {
        sessionStorage.setItem(TOKEN_KEY, given);
        asking = undefined;
      }));
    }
  }
}

/** @param {Response} response */
async function failureOf(response) {
  /** @type {{error?: string, problems?: Problem[]}} */
  const body = await response.json().catch(() => ({}));
  return new Failure(response.status, body.error ?? `HTTP ${response.status}`, body.problems);
}

/**
 * @template T the shape that openapi.json promises
 * @param {string} method
 * @param {string} path
 * @param {Options} [options]
 * @returns {Promise<T>}
 */
export async function requestJson(method, path, options) {
  return /** @type {T} */ (parse(await (await request(method, path, options)).text()));
}

/**
 * @param {unknown} error
 * @returns {Problem[]}
 */
export function problemsOf(error) {
  return (error instanceof Failure ? error : new Failure(0, messageOf(error))).problems;
}

/** @param {unknown} error */
export function messageOf(error) {
  return error instanceof Error ? error.message : String(error);
}
