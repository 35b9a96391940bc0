import { inspect } from "./console.js";
import { host } from "./host.js";

export class RpcError extends Error {
  constructor(code, message = "", { details = [], trailers = {}, cause } = {}) {
    super(message, cause === undefined ? undefined : { cause });
    this.code = host.errorCode(String(code));
    this.details = details;
    this.trailers = trailers;
  }
}
RpcError.prototype.name = "RpcError";

/** One line on whatever was thrown, and its stack if it has one. Never throws. */
export function explain(thrown) {
  try {
    if (!(thrown instanceof Error)) return [`the script threw ${inspect(thrown, true)}`, ""];
    const name = thrown instanceof RpcError ? `RpcError ${thrown.code}` : thrown.name;
    return [`${name}: ${thrown.message}`, String(thrown.stack)];
  } catch {
    return ["the script threw a value that cannot be shown", ""];
  }
}

/** Ends a stage's call as INTERNAL for an error that nothing caught; with no stage, only logs it. */
export function crash(stage, thrown) {
  // Work left running by a cancelled call fails with that call's reason, which is no news.
  if (stage?.reason && thrown instanceof RpcError) return;
  host.crash(stage?.handle, ...explain(thrown));
}
