import { AssertionError } from "node:assert";
import { randomBytes } from "node:crypto";
import type { RequestOptions } from "node:https";
import { Admin, type Query } from "./admin";
import { Caller } from "./caller";
import { Child } from "./child";
import { UnderstudyError } from "./errors";
import { HeldStream } from "./held-stream";
import { millis, poll } from "./polling";
import type {
  Call,
  Claim,
  ConnectOptions,
  MethodName,
  Outage,
  Patience,
  ReplyOf,
  RequestOf,
  Settings,
  StartOptions,
  Step,
  Stub,
  Stubbable,
  TopicName,
} from "./types";
import { fromTagged, isPlain, toJson, withConditions } from "./values";

const SCOPE_HEADER = "x-understudy-scope";

interface Verdict {
  passed: boolean;
  settled: boolean;
  message: string;
  warnings?: string[];
}

interface Journal {
  calls: (Call & { requestCount: number; responseCount: number })[];
  dropped: number;
  lost?: boolean;
}

/** What the kit needs of @grpc/grpc-js, on which it does not depend. */
interface GrpcMetadata {
  clone(): GrpcMetadata;
  set(key: string, value: string): void;
}
interface GrpcCall {
  start(metadata: GrpcMetadata, listener?: unknown): void;
}

/** A server, or one scope of it. */
export class Understudy {
  private readonly scopes = new Set<Understudy>();
  private readonly takenStreams = new Set<number>();

  private closing: Promise<void> | undefined;

  private constructor(
    private readonly admin: Admin,
    /** The gRPC port, as `host:port`. */
    readonly target: string,
    /** This is empty for the shared scope. */
    readonly scopeName: string,
    private readonly release: () => Promise<void>,
    /** Those of the server and all its scopes, each with whose it is. The last to close ends the outage. */
    private readonly outages = new Map<Outage, Understudy>(),
  ) {}

  /** Starts a server on free ports, and resolves when it can answer. */
  static async start(settings: Settings = {}, options: StartOptions = {}): Promise<Understudy> {
    checkKeys(options, ["cwd", "tls"]);
    const child = new Child(toJson(settings), options.cwd);
    try {
      const { url, token } = await child.ready;
      // Its own ready line says who listens there, so the certificate need not.
      const admin = new Admin(url, token, { ...(options.tls as RequestOptions), rejectUnauthorized: false });
      return new Understudy(admin, await targetOf(admin), "", () => child.stop());
    } catch (error) {
      await child.stop();
      throw error;
    }
  }

  /** Uses a server that is running, by the URL of its HTTP port. Closing this leaves it running. */
  static async connect(url: string, options: ConnectOptions = {}): Promise<Understudy> {
    checkKeys(options, ["token", "target", "tls"]);
    const admin = new Admin(url, options.token, { ...(options.tls as RequestOptions) });
    const target = await targetOf(admin);
    const remote: Understudy = new Understudy(admin, options.target ?? target, "", async () => {
      await remote.closeWhatItOpened();
    });
    return remote;
  }

  /** The HTTP port, for Connect, gRPC-Web and REST. */
  get url(): string {
    return this.admin.url;
  }

  /** The admin token, if the server has one. */
  get token(): string | undefined {
    return this.admin.token;
  }

  /** The headers that put a call in this scope. */
  get metadata(): Record<string, string> {
    return this.scopeName === "" ? {} : { [SCOPE_HEADER]: this.scopeName };
  }

  /** For a @grpc/grpc-js client's `interceptors`. It puts each call in this scope. */
  /* eslint-disable-next-line @typescript-eslint/no-explicit-any -- The type that grpc-js wants has private members. */
  readonly interceptor = <Options>(options: Options, next: (options: Options) => unknown): any => {
    const call = next(options) as GrpcCall;
    const start = call.start.bind(call);
    call.start = (given, listener) => {
      const metadata = given.clone();
      for (const [key, value] of Object.entries(this.metadata)) metadata.set(key, value);
      start(metadata, listener);
    };
    return call;
  };

  /** The same, for a Connect transport's `interceptors`. */
  readonly connectInterceptor =
    <Request extends { header: { set(key: string, value: string): void } }, Response>(
      next: (request: Request) => Response,
    ) =>
    (request: Request): Response => {
      for (const [key, value] of Object.entries(this.metadata)) request.header.set(key, value);
      return next(request);
    };

  /** Opens a scope, with its own stubs, state and journal. It also sees the shared stubs. */
  async scope(name?: string): Promise<Understudy> {
    if (name !== undefined && !/^[!-~]([ -~]{0,254}[!-~])?$/.test(name)) {
      throw new UnderstudyError(
        `"${name}" cannot name a scope; use 1 to 256 printable ASCII characters, with no space at either end`,
      );
    }
    this.checkOpen();
    const scopeName = name ?? `test-${randomBytes(8).toString("hex")}`;
    // On Redis, this tells the server that no call of the scope can have been lost.
    if (name === undefined) await this.admin.send("POST", "/reset", { scope: scopeName });
    const scope: Understudy = new Understudy(
      this.admin,
      this.target,
      scopeName,
      async () => {
        this.scopes.delete(scope);
        await scope.closeWhatItOpened();
        await this.admin.send("POST", "/reset", { scope: scopeName });
      },
      this.outages,
    );
    this.scopes.add(scope);
    return scope;
  }

  /** Adds a stub, or a list of them, in front of the others. */
  async stub<Name extends Stubbable>(
    method: Name,
    stubs: Stub<Name> | readonly Stub<Name>[],
    ...more: never[]
  ): Promise<void> {
    if (more.length > 0) throw new TypeError("give several stubs as one list");
    await this.addStubs(`{${toJson(method)}:${withConditions(stubs)}}`);
  }

  /** Adds the stubs in the text of a stub file. */
  async addStubs(yamlOrJson: string): Promise<void> {
    if (typeof yamlOrJson !== "string")
      throw new TypeError("addStubs takes the text of a stub file; for an object, use stub");
    const caller = new Caller();
    const { warnings } = await this.ask<{ warnings?: string[] }>(caller, "POST", "/stubs", caller.place, yamlOrJson);
    caller.warn(warnings);
  }

  /** Throws an AssertionError, with the nearest calls, unless the claim holds. */
  async verify<Name extends MethodName>(method: Name, claim: Claim<Name> = {}, patience: Patience = {}): Promise<void> {
    checkKeys(patience, ["within"]);
    // Spreading would turn a count or a promise into a claim about any call.
    if (!isPlain(claim) || "method" in claim)
      throw new TypeError("a claim is an object such as { when: { id: 7 }, times: 1 }");
    const { within, ...rest } = claim;
    await this.judge(
      withConditions({ ...rest, method }),
      { within, ...patience },
      Number(claim.times) === 0 || "atMost" in claim,
    );
  }

  /** Checks that such calls began in this order. Others may come between. */
  async verifyInOrder(calls: readonly Step[], patience: Patience = {}): Promise<void> {
    await this.judge(`{"inOrder":${withConditions(calls)}}`, patience, false);
  }

  async verifyNoUnmatchedCalls(): Promise<void> {
    await this.judge('{"noUnmatchedCalls":true}', {}, false);
  }

  async verifyNoUnusedStubs(): Promise<void> {
    await this.judge('{"noUnusedStubs":true}', {}, false);
  }

  /** The calls since the last reset, oldest first. It throws if the journal does not hold them whole. */
  async calls<Name extends MethodName>(method: Name): Promise<Call<Name>[]>;
  async calls(): Promise<Call[]>;
  async calls(method?: string): Promise<Call[]> {
    const caller = new Caller();
    const { calls, dropped, lost } = await this.ask<Journal>(caller, "GET", "/calls", { method, messages: "tagged" });
    if (
      dropped > 0 ||
      lost ||
      calls.some((call) => call.requestCount > call.requests.length || call.responseCount > call.responses.length)
    ) {
      const why = lost
        ? "calls may have been lost with a replica; reset the scope"
        : "the journal is past its limits; raise them, or reset more often";
      throw failure(caller, `the list of calls would be incomplete: ${why}`);
    }
    return calls.map((call) => ({
      ...call,
      requests: call.requests.map(fromTagged),
      responses: call.responses.map(fromTagged),
    }));
  }

  /** Waits, for 10 s by default, until a stub with `hold: true` holds a stream that has not been taken. */
  async takeStream<Name extends MethodName>(method: Name, patience: Patience = {}): Promise<HeldStream<ReplyOf<Name>>> {
    checkKeys(patience, ["within"]);
    const caller = new Caller();
    const limit = millis(patience.within ?? 10_000);
    const take = async () => {
      const { streams } = await this.ask<{ streams: { id: number }[] }>(caller, "GET", "/streams", { method });
      const id = streams.find((stream) => !this.takenStreams.has(stream.id))?.id;
      if (id !== undefined) this.takenStreams.add(id);
      return id;
    };
    const id = await poll(limit, take, (found) => found !== undefined);
    if (id === undefined) throw failure(caller, `after ${limit} ms, no stub holds a new stream of ${method}`);
    return new HeldStream(this.admin, this.scopeName, id);
  }

  /** Publishes an event, and resolves once it is acknowledged. */
  async publish<Topic extends TopicName>(
    topic: Topic,
    value: RequestOf<`topic/${Topic}`>,
    options: { key?: string; headers?: Record<string, string> } = {},
  ): Promise<void> {
    await this.ask(
      new Caller(),
      "POST",
      `/topics/${encodeURIComponent(topic)}`,
      {},
      toJson({ ...options, value: value as unknown }),
    );
  }

  /** Takes the whole server down, for every scope, until the outage is closed or this is reset. */
  async outage(): Promise<Outage> {
    await this.ask(new Caller(), "PUT", "/outage");
    const close = async () => {
      if (this.outages.delete(outage)) await this.restoreOutage();
    };
    const outage: Outage = { close, [Symbol.asyncDispose]: close };
    this.outages.set(outage, this);
    return outage;
  }

  /** Removes this scope's added stubs, and empties its journal and state. */
  async reset(options: { keepStubs?: boolean } = {}): Promise<void> {
    checkKeys(options, ["keepStubs"]);
    await this.ask(new Caller(), "POST", "/reset", options);
    if (this.forgetOutages()) await this.restoreOutage();
  }

  /** Stops a server that `start` gave, and resets a scope. */
  close(): Promise<void> {
    return (this.closing ??= this.release().finally(() => {
      this.abandon();
    }));
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  private async closeWhatItOpened(): Promise<void> {
    await Promise.all([...this.scopes].map((scope) => scope.close()));
    if (this.forgetOutages()) await this.restoreOutage();
  }

  /** Forgets the outages that a reset of this ends, and says whether there were any. */
  private forgetOutages(): boolean {
    const ended = [...this.outages].filter(([, owner]) => this.scopeName === "" || owner === this);
    for (const [outage] of ended) this.outages.delete(outage);
    return ended.length > 0;
  }

  /** The server has one outage, which goes to a scope that still wants it. */
  private async restoreOutage(): Promise<void> {
    const [owner] = this.outages.values();
    await (owner
      ? this.admin.send("PUT", "/outage", { scope: owner.scopeName })
      : this.admin.send("DELETE", "/outage"));
  }

  /** What was open on a server that has stopped has nothing left to close. */
  private abandon(): void {
    this.closing ??= Promise.resolve();
    this.forgetOutages();
    for (const scope of this.scopes) scope.abandon();
  }

  private checkOpen(): void {
    if (this.closing)
      throw new UnderstudyError(this.scopeName ? `the scope ${this.scopeName} is closed` : "the server is closed");
  }

  private async ask<T>(caller: Caller, method: string, path: string, query: Query = {}, body?: string): Promise<T> {
    try {
      this.checkOpen();
      return await this.admin.send<T>(method, path, { ...query, scope: this.scopeName }, body);
    } catch (error) {
      throw error instanceof UnderstudyError ? caller.blame(error) : error;
    }
  }

  /** A claim that holds from the start, such as "never", is watched for the whole time. */
  private async judge(claim: string, patience: Patience, holdsFromTheStart: boolean): Promise<void> {
    checkKeys(patience, ["within"]);
    const caller = new Caller();
    const limit = millis(patience.within ?? 0);
    const verdict = await poll(
      limit,
      () => this.ask<Verdict>(caller, "POST", "/verify", caller.place, claim),
      ({ passed, settled }) => settled || (passed && !holdsFromTheStart),
    );
    if (!verdict.passed)
      throw failure(caller, (limit > 0 && !verdict.settled ? `after ${limit} ms, ` : "") + verdict.message);
    caller.warn(verdict.warnings);
  }
}

async function targetOf(admin: Admin): Promise<string> {
  const { grpcPort } = await admin.send<{ grpcPort?: number }>("GET", "/health");
  if (grpcPort === undefined)
    throw new UnderstudyError(`${admin.url} does not answer as Understudy does; check the URL`);
  return `${new URL(admin.url).hostname}:${grpcPort}`;
}

function failure(caller: Caller, message: string): AssertionError {
  return caller.blame(new AssertionError({ message, operator: "fail" }));
}

function checkKeys(options: object, known: string[]): void {
  const stranger =
    typeof options === "object" ? Object.keys(options).find((key) => !known.includes(key)) : String(options);
  if (stranger !== undefined)
    throw new TypeError(`there is no option "${stranger}"; use an object with ${known.join(" or ")}`);
}
