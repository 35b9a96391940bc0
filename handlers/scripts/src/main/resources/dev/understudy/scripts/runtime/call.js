import { AbortController } from "./abort.js";
import { host } from "./host.js";
import { invoke, publish } from "./invoke.js";
import { TrackedMetadata } from "./metadata.js";
import { State } from "./state.js";

/** What the interceptors and the handler of one call share. Each part is made on first use. */
export class Shared {
  constructor(handle, method) {
    this.handle = handle;
    this.method = method;
    this.call = new Call(this);
  }

  abort(reason) {
    this.reason ??= reason;
    this.controller?.abort(this.reason);
  }

  /** Hands Java the changes to "metadata", "headers" or "trailers". */
  flush(part, handle) {
    const changes = this[part]?.takeChanges();
    if (changes) host.changeMetadata(handle, part, changes);
  }
}

/** The `call` that scripts see. */
class Call {
  #shared;

  constructor(shared) {
    this.#shared = shared;
    this.method = shared.method;
  }

  get metadata() {
    return (this.#shared.metadata ??= new TrackedMetadata(host.metadata(this.#shared.handle))).object;
  }

  get headers() {
    return (this.#shared.headers ??= new TrackedMetadata({})).object;
  }

  set headers(object) {
    (this.#shared.headers ??= new TrackedMetadata({})).object = object;
  }

  get trailers() {
    return (this.#shared.trailers ??= new TrackedMetadata({})).object;
  }

  set trailers(object) {
    (this.#shared.trailers ??= new TrackedMetadata({})).object = object;
  }

  get locals() {
    return (this.#shared.locals ??= {});
  }

  get deadline() {
    const time = (this.#shared.deadline ??= host.deadline(this.#shared.handle));
    return time === undefined ? undefined : new Date(time);
  }

  get peer() {
    return host.peer(this.#shared.handle);
  }

  get protocol() {
    return host.protocol(this.#shared.handle);
  }

  get scope() {
    return host.scope(this.#shared.handle);
  }

  get signal() {
    const shared = this.#shared;
    shared.controller ??= new AbortController();
    if (shared.reason) shared.controller.abort(shared.reason);
    return shared.controller.signal;
  }

  get state() {
    return (this.#shared.state ??= new State(this.#shared.handle));
  }

  // These are bound, so that `(request, { invoke }) => ...` works.
  get sendHeaders() {
    const shared = this.#shared;
    return () => {
      shared.flush("headers", shared.handle);
      host.sendHeaders(shared.handle);
    };
  }

  get compress() {
    return (name) => void host.compress(this.#shared.handle, String(name));
  }

  get invoke() {
    return (method, request, options) => invoke(this.#shared.handle, method, request, options);
  }

  get publish() {
    return (topic, value, options) => publish(this.#shared.handle, topic, value, options);
  }
}
