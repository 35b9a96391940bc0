import { Shared } from "./call.js";
import { crash, RpcError } from "./errors.js";
import { current, host } from "./host.js";
import { metadataTokens } from "./metadata.js";
import { flatten } from "./values.js";

const open = new Map();
const intercepted = new Map();

/** One function's part in one call: a handler's, or an interceptor's. Stage.java is the other side. */
export class Stage {
  over = false;
  /** Why the stage was cut short; undefined if it ran to its own end. */
  reason;
  #serial;
  #sharedAs;
  #listeners;

  constructor(handle, serial, callId, method, intercepts) {
    this.handle = handle;
    this.#serial = serial;
    this.shared = intercepted.get(callId);
    if (this.shared === undefined) {
      this.shared = new Shared(handle, method);
      if (intercepts) intercepted.set((this.#sharedAs = callId), this.shared);
    }
    open.set(serial, this);
  }

  /** Calls a listener when the stage is over, unless the returned function is called first. */
  whenOver(listener) {
    (this.#listeners ??= new Set()).add(listener);
    return () => this.#listeners?.delete(listener);
  }

  /**
   * A promise for the value that `ask` passes to its callback. It rejects if the stage is cut short
   * first, and gives undefined if the stage ends by itself.
   */
  wait(ask) {
    return new Promise((resolve, reject) => {
      const giveUp = () => (this.reason ? reject(this.reason) : resolve());
      if (this.over) return giveUp();
      const forget = this.whenOver(giveUp);
      ask((value) => {
        forget();
        resolve(value);
      });
    });
  }

  /** Ends the stage by one of the host's endings, with the headers and trailers set so far. */
  finish(ending, ...values) {
    if (this.over) return;
    this.flushResponse();
    ending(this.handle, ...values);
    this.#end();
  }

  flushResponse() {
    if (this.shared.headers) this.shared.flush("headers", this.handle);
    if (this.shared.trailers) this.shared.flush("trailers", this.handle);
  }

  /** Ends the stage with what its function threw. */
  fail(thrown) {
    if (thrown instanceof RpcError && this.over) return;
    try {
      if (thrown instanceof RpcError) {
        const trailers = metadataTokens(Object.entries(thrown.trailers));
        const details = flatten([thrown.details].flat());
        this.finish(host.fail, thrown.code, String(thrown.message), details, trailers);
        return;
      }
      this.flushResponse();
    } catch (second) {
      // A bad header must not hide a real crash.
      if (thrown instanceof RpcError) thrown = second;
    }
    crash(this, thrown);
  }

  abort(reason) {
    this.reason = reason;
    this.#end();
    this.shared.abort(reason);
  }

  #end() {
    this.over = true;
    open.delete(this.#serial);
    if (this.#sharedAs !== undefined) intercepted.delete(this.#sharedAs);
    const listeners = this.#listeners;
    this.#listeners = undefined;
    listeners?.forEach((listener) => listener());
  }
}

/** Java calls this when a call ends behind its script's back. */
export function abort(serial, code, message) {
  const stage = open.get(serial);
  if (stage) current.run(stage, () => stage.abort(new RpcError(code, message)));
}
