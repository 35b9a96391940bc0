// The routes of the admin API that the dashboard uses.
import { request, requestJson } from "./client.js";

/** @import {Call, FullMethod, Held, Service, Stub, Summary} from "./types.js" */
/** @typedef {Summary["id"] | string} Id */
/** @typedef {{method?: string, unmatched?: boolean}} CallFilter */

const segment = encodeURIComponent;
const EVERY_SUMMARY = { allScopes: true, messages: "preview" };

/** @type {(filter: CallFilter, limit: number, signal: AbortSignal) => Promise<{calls: Summary[]}>} */
export const listCalls = (filter, limit, signal) =>
  requestJson("GET", "calls", { query: { ...EVERY_SUMMARY, ...filter, limit }, signal });

/** @type {(filter: CallFilter, signal: AbortSignal) => Promise<Response>} */
export const followCalls = (filter, signal) =>
  request("GET", "calls/events", { query: { ...EVERY_SUMMARY, ...filter }, signal });

/** @type {(id: Id) => Promise<Call>} */
export const getCall = (id) => requestJson("GET", `calls/${segment(String(id))}`);

/** @type {(id: Id) => Promise<Summary>} */
export const getSummary = (id) =>
  requestJson("GET", `calls/${id}`, { query: { messages: "preview" } });

export const clearCalls = () => request("DELETE", "calls", { query: { allScopes: true } });

/** @type {(id: Id) => Promise<{yaml: string}>} */
export const draftStub = (id) => requestJson("GET", `calls/${id}/stub`);

/** @type {() => Promise<{stubs: Stub[], warnings?: string[]}>} */
export const listStubs = () => requestJson("GET", "stubs", { query: { allScopes: true } });

/** @type {(id: string, scope: string) => Promise<Stub>} */
export const getStub = (id, scope) =>
  requestJson("GET", `stubs/${segment(id)}`, { query: { scope } });

/** @type {(body: string, scope: string) => Promise<{ids: string[]}>} */
export const addStubs = (body, scope) =>
  requestJson("POST", "stubs", { query: { scope, source: "dashboard" }, body });

/** @type {(stub: Stub, body: string) => Promise<{ids: string[]}>} */
export const replaceStub = ({ id, scope }, body) =>
  requestJson("PUT", `stubs/${segment(id)}`, { query: { scope, source: "dashboard" }, body });

/** @type {(stub: Stub) => Promise<Response>} */
export const removeStub = ({ id, scope }) =>
  request("DELETE", `stubs/${segment(id)}`, { query: { scope } });

/** @type {() => Promise<{services: Service[]}>} */
export const listServices = () => requestJson("GET", "services");

/** @type {(name: string) => Promise<FullMethod>} */
export const getMethod = (name) => requestJson("GET", `methods/${segment(name)}`);

/** @type {(method?: string) => Promise<{streams: Held[]}>} */
export const listStreams = (method) =>
  requestJson("GET", "streams", { query: { allScopes: true, method } });

/** @type {(id: Id, body: string) => Promise<Response>} */
export const pushReply = (id, body) => request("POST", `streams/${id}`, { body });

/** @type {(id: Id, code: string, message: string) => Promise<Response>} */
export const closeStream = (id, code, message) =>
  request("DELETE", `streams/${id}`, { query: { code, message } });
