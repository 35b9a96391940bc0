// Sets up the globals, and exports what Java calls.
import { AbortController, AbortSignal } from "./abort.js";
import { console } from "./console.js";
import { atob, btoa, hash, jwt } from "./crypto.js";
import { crash, explain, RpcError } from "./errors.js";
import { current } from "./host.js";
import { structuredClone } from "./stored.js";
import { timers } from "./timers.js";
import "./understudy.js";

export { handler, interceptor } from "./drivers.js";
export { abort } from "./stage.js";
export { makers } from "./values.js";

Graal.setUnhandledPromiseRejectionHandler((reason) => crash(current.get(), reason));
delete globalThis.Graal;
Object.assign(globalThis, timers, { console, AbortController, AbortSignal, structuredClone, atob, btoa, hash, jwt });

export function load(path, loaded, failed) {
  import(path).then(
    (module) => loaded({ default: module.default, intercept: module.intercept }),
    (thrown) => failed(...explain(thrown)),
  );
}

export const isGenerator = (value) => /GeneratorFunction$/.test(value[Symbol.toStringTag]);
export const error = (message) => new Error(message);
export const rpcError = (code, message, details, trailers) => new RpcError(code, message, { details, trailers });
export const deferred = () => Promise.withResolvers();
