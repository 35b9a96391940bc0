// Types for Understudy's scripts. Write this file afresh when the schema changes:
//   understudy describe PATH... --declarations understudy.d.ts
/// <reference lib="esnext" />

declare const hash: typeof import("understudy").hash;
declare const jwt: typeof import("understudy").jwt;

declare module "understudy" {
  /** The default export of a script. */
  export type Handlers = { [Name in keyof Methods]?: Handler<Name> };

  /** The function that answers one method. */
  export type Handler<Name extends keyof Methods> = (
    request: Methods[Name]["handlerGets"],
    call: Call,
  ) => Methods[Name]["handlerGives"] | Promise<Methods[Name]["handlerGives"]>;

  /** The `intercept` export. `next()` gives the reply, or nothing for a stream, and throws the error. */
  export interface Interceptor {
    (call: Call, next: () => Promise<any>): unknown;
    /** The services and methods to intercept. By default, all. */
    only?: string | string[];
  }

  /** Every message as a script receives it, by full name. */
  export interface Messages {}

  /** Every message as a script may write it, by full name. */
  export interface Inputs {}

  /** The value names of every enum, by full name. */
  export interface Enums {}

  /** Every method, under each of its names. */
  export interface Methods {}

  export interface Method<Gets, Gives, Takes, Returns> {
    handlerGets: Gets;
    handlerGives: Gives;
    invokeTakes: Takes;
    invokeReturns: Returns;
  }

  type TopicName<Name> = Name extends `topic/${infer Rest}` ? Rest : never;

  export type List<T> = readonly T[] | (Iterable<T> & object);
  export type Stream<T> = List<T> | AsyncIterable<T>;

  /** A stream of requests. Loop over it with `for await`, or take one at a time. */
  export interface Requests<T> extends AsyncIterable<T> {
    /** The next request, or undefined once the client has sent them all. */
    read(): Promise<T | undefined>;
  }

  export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };
  export type AnyMessage = { "@type": string; [field: string]: any };

  /** Milliseconds, or text such as "150ms" or "1h30m". */
  export type Time = number | string;

  /** Keys are in lower case. A repeated key has an array, and a `-bin` key a Uint8Array. */
  export type Metadata = Record<string, string | Uint8Array | (string | Uint8Array)[] | undefined>;
  /** A string under a `-bin` key stands for its UTF-8 bytes, not for base64. */
  export type MetadataInput = Record<string, string | number | Uint8Array | (string | number | Uint8Array)[] | undefined>;

  export interface Call {
    /** As in "shop.v1.Orders/Get". */
    readonly method: string;
    /** The request metadata. What an interceptor changes before `next()`, later handlers see. */
    readonly metadata: Metadata;
    /** Sent with the first reply. A later change is lost, with a warning in the log. */
    headers: MetadataInput;
    /** Sent at the end, also with an error. */
    trailers: MetadataInput;
    /** Passes values from interceptors to the handler. */
    readonly locals: Record<string, any>;
    readonly deadline: Date | undefined;
    /** The client's "host:port", or "local". */
    readonly peer: string;
    /** How the call came. "local" is `call.invoke`. */
    readonly protocol: "grpc" | "grpc-web" | "connect" | "rest" | "json-lines" | "local" | "event";
    /** The value of x-understudy-scope, or "". */
    readonly scope: string;
    /** Aborts when the call is cancelled or passes its deadline. */
    readonly signal: AbortSignal;
    readonly state: State;
    /** Sends the headers now. */
    sendHeaders(): void;
    /** Compresses the replies that follow, or stops. Ask for gzip before the headers are sent. */
    compress(name: "gzip" | "identity"): void;
    /** Calls another method of this server, whoever answers it. Its error is thrown as an RpcError. */
    invoke<Name extends keyof Methods>(
      method: Name,
      request?: Methods[Name]["invokeTakes"],
      options?: { metadata?: MetadataInput; timeout?: Time },
    ): Methods[Name]["invokeReturns"];
    /** Publishes an event, and resolves once it is acknowledged. */
    publish<Name extends TopicName<keyof Methods>>(
      topic: Name,
      value: Methods[`topic/${Name}` & keyof Methods]["invokeTakes"],
      options?: { key?: Key | Uint8Array; headers?: MetadataInput },
    ): Promise<void>;
  }

  export type Key = string | number | bigint;

  export interface Table<Read = any, Write = Read> {
    get(key: Key): Promise<Read | undefined>;
    set(key: Key, value: Write): Promise<void>;
    /** Gives whether the key was there. */
    delete(key: Key): Promise<boolean>;
    /** Keys and values, oldest key first. */
    list(prefix?: string): Promise<[string, Read][]>;
    /** Changes a value atomically; undefined deletes it. The function may be called more than once. */
    update<New extends Write | undefined>(key: Key, change: (value: Read | undefined) => New | Promise<New>): Promise<New>;
  }

  /** Values that belong to the call's scope, outlive a reload, and go with a reset. */
  export interface State extends Table {
    /** The CRUD records of a message type. */
    resource<Type extends keyof Messages & keyof Inputs>(type: Type): Table<Messages[Type], Inputs[Type]>;
  }

  export type Code =
    | "CANCELLED" | "UNKNOWN" | "INVALID_ARGUMENT" | "DEADLINE_EXCEEDED" | "NOT_FOUND" | "ALREADY_EXISTS"
    | "PERMISSION_DENIED" | "RESOURCE_EXHAUSTED" | "FAILED_PRECONDITION" | "ABORTED" | "OUT_OF_RANGE"
    | "UNIMPLEMENTED" | "INTERNAL" | "UNAVAILABLE" | "DATA_LOSS" | "UNAUTHENTICATED";

  /** Throw one to end a call with a status. */
  export class RpcError extends Error {
    constructor(code: Code | number, message?: string, options?: { details?: AnyMessage[]; trailers?: MetadataInput; cause?: unknown });
    code: Code;
    details: AnyMessage[];
    trailers: MetadataInput;
  }

  /** Waits. It rejects if the call is cancelled meanwhile, unless given a signal of its own, or null. */
  export function sleep(time?: Time, options?: { signal?: AbortSignal | null }): Promise<void>;

  /** Hands each published value to every open subscription. */
  export class Topic<T = any> {
    /** How many subscriptions are open. */
    readonly size: number;
    publish(value: T): void;
    /** The values published from now on, until `close()` or the end of the call. */
    subscribe(): AsyncGenerator<T> & { close(): void };
  }

  export type Data = string | Uint8Array;
  export type Digest = "md5" | "sha1" | "sha256" | "sha384" | "sha512";
  export type TextEncoding = "hex" | "base64" | "base64url";

  export const hash: {
    (algorithm: Digest, data: Data, encoding?: TextEncoding): string;
    (algorithm: Digest, data: Data, encoding: "bytes"): Uint8Array;
    hmac(algorithm: Digest, key: Data, data: Data, encoding?: TextEncoding): string;
    hmac(algorithm: Digest, key: Data, data: Data, encoding: "bytes"): Uint8Array;
    /** A salted PBKDF2 hash, to store in place of the password. */
    password(password: string): Promise<string>;
    verify(password: string, stored: string): Promise<boolean>;
  };

  export const jwt: {
    /** The key is a secret, or an RSA or EC private key in PEM. A number for `expiresIn` is seconds. */
    sign(
      claims: Record<string, unknown>,
      key: Data,
      options?: { algorithm?: `${"HS" | "RS" | "ES"}${256 | 384 | 512}`; expiresIn?: number | string; keyId?: string },
    ): string;
    /** The same, with the claims `iss`, `aud` and `sub` as options. */
    sign(
      claims: Record<string, unknown>,
      key: Data,
      options: {
        algorithm?: `${"HS" | "RS" | "ES"}${256 | 384 | 512}`;
        expiresIn?: number | string;
        keyId?: string;
        issuer?: string;
        audience?: string | string[];
        subject?: string;
      },
    ): string;
    /** Gives the claims, or throws an UNAUTHENTICATED RpcError. */
    verify(token: string | undefined, key: Data, options?: { issuer?: string; audience?: string }): Record<string, any>;
    verify(token: string | undefined, key: Data, options: { issuer?: string; audience?: string; subject?: string }): Record<string, any>;
  };
}
