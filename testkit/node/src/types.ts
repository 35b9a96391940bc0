/* eslint-disable @typescript-eslint/triple-slash-reference -- Only these reach the projects that use the kit. */
/// <reference path="../schema.d.ts" preserve="true" />
/// <reference lib="esnext.disposable" preserve="true" />
import type { Methods } from "understudy";

/** The keys of understudy.yaml, in any of their spellings. Paths start from the working directory. */
export interface Settings {
  paths?: string | readonly string[];
  /** A settings file, which these beat. By default, the understudy.yaml that `understudy serve` would find. */
  config?: string;
  fake?: boolean;
  crud?: boolean;
  validate?: boolean;
  strict?: boolean;
  seed?: number | bigint;
  /** With false, each call is logged. */
  quiet?: boolean;
  [setting: string]: unknown;
}

/** PEM texts, for an HTTP port with TLS. */
export interface TlsOptions {
  ca?: string | Uint8Array;
  cert?: string | Uint8Array;
  key?: string | Uint8Array;
}

export interface StartOptions {
  /** The server's working directory. */
  cwd?: string;
  /** The kit's own certificate, for a server that demands one. */
  tls?: TlsOptions;
}

export interface ConnectOptions {
  /** The server's admin token. */
  token?: string | undefined;
  /** The gRPC address, if it is not the URL's host at the port on which the server listens. */
  target?: string;
  tls?: TlsOptions;
}

export interface Patience {
  /** How long to wait: milliseconds, or text such as "2s". */
  within?: number | string;
}

export interface Outage extends AsyncDisposable {
  /** Brings the server back. */
  close(): Promise<void>;
}

export type Code =
  | "OK"
  | "CANCELLED"
  | "UNKNOWN"
  | "INVALID_ARGUMENT"
  | "DEADLINE_EXCEEDED"
  | "NOT_FOUND"
  | "ALREADY_EXISTS"
  | "PERMISSION_DENIED"
  | "RESOURCE_EXHAUSTED"
  | "FAILED_PRECONDITION"
  | "ABORTED"
  | "OUT_OF_RANGE"
  | "UNIMPLEMENTED"
  | "INTERNAL"
  | "UNAVAILABLE"
  | "DATA_LOSS"
  | "UNAUTHENTICATED";

/** A method of the schema, if the project has its declarations; otherwise any text. */
export type MethodName = [keyof Methods] extends [never] ? string : WithHealth<keyof Methods>;
type WithHealth<Name> = Name | `${"" | "grpc.health.v1."}Health/${"Check" | "Watch"}`;
export type Stubbable<Name = MethodName> = Name | "*" | `${string}/*`;
export type TopicName<Name = MethodName> = string extends Name
  ? string
  : Name extends `topic/${infer Rest}`
    ? Rest
    : never;

/* eslint-disable-next-line @typescript-eslint/no-explicit-any -- Without declarations, any field can be read. */
type Unchecked = any;
type Part<Name, Key extends string> = Name extends keyof Methods
  ? Methods[Name] extends Record<Key, infer T>
    ? T
    : never
  : Unchecked;
type Each<T> = 0 extends 1 & T
  ? T
  : [Extract<T, AsyncIterable<unknown>>] extends [never]
    ? T
    : T extends AsyncIterable<infer Item>
      ? Item
      : never;
export type RequestOf<Name> = Each<Part<Name, "invokeTakes">>;
export type ReplyOf<Name> = Each<Exclude<Part<Name, "handlerGives">, void>>;

type Scalar = string | number | bigint | boolean | Uint8Array | ArrayBuffer | Date | null | undefined;
type OneOrMore<T> = T | readonly T[];
type Template = `${string}\${${string}`;

/** A message as the journal gives it, in which a 64-bit integer is always a BigInt. */
type Received<T> = 0 extends 1 & T
  ? T
  : [string, boolean, null] extends [T, T, T]
    ? T
    : bigint extends T
      ? Exclude<T, number>
      : T extends Scalar
        ? T
        : { [Key in keyof T]: Received<T[Key]> };

/** A value in a reply, where any part may be a template. */
type Written<T> = unknown extends T
  ? unknown
  : | Template
    | null
    | (T extends Scalar | ReadonlyMap<unknown, unknown>
        ? T
        : T extends Iterable<infer Item>
          ? Iterable<Written<Item>> & object
          : { [Key in keyof T]?: Written<T[Key]> } | { "@wire": string | Uint8Array });

/** A value in a condition, where any part may be an operator. */
type Matcher<T> = unknown extends T
  ? unknown
  : | null
    | Operators<T>
    | (T extends Scalar | ReadonlyMap<unknown, unknown>
        ? T
        : T extends Iterable<infer Item>
          ? Iterable<Matcher<Item>> & object
          : { [Key in keyof T]?: Matcher<T[Key]> });

type ItemOf<T> = T extends Scalar ? T : T extends Iterable<infer Item> ? Item : never;

interface Operators<T> {
  $regex?: string;
  $contains?: OneOrMore<Matcher<ItemOf<T>>>;
  $in?: readonly Matcher<T>[];
  $not?: Matcher<T>;
  $gt?: T;
  $gte?: T;
  $lt?: T;
  $lte?: T;
  $present?: boolean;
  $unordered?: readonly Matcher<ItemOf<T>>[];
  $exact?: Matcher<T>;
  $ignore?: OneOrMore<string>;
}

export interface Conditions<Name = string> {
  when?: Matcher<RequestOf<Name>>;
  whenAny?: Matcher<RequestOf<Name>>;
  whenSequence?: Matcher<RequestOf<Name>[]>;
  whenMetadata?: Record<string, Matcher<OneOrMore<string | number | boolean | Uint8Array>>>;
  /** A CEL expression. */
  if?: string | boolean;
}

type Delay = string | 0 | { median: string; p99: string };
type Metadata = Record<string, OneOrMore<string | number | boolean | Uint8Array>>;

/** The keys of a stub that say how to answer. */
export interface Answer<Name = string> {
  reply?: Written<ReplyOf<Name>>;
  stream?: OneOrMore<{ reply?: Written<ReplyOf<Name>>; delay?: Delay; repeat?: number | string }>;
  error?:
    | Code
    | number
    | Template
    | { code: Code | number | Template; message?: string; details?: OneOrMore<object | Template> };
  headers?: Metadata;
  trailers?: Metadata;
  delay?: Delay;
  fake?: boolean;
  compress?: string;
  fault?: string | object;
  hold?: boolean;
  pass?: boolean;
  publish?: OneOrMore<{ topic: TopicName; value?: unknown; key?: string | number; headers?: Metadata; delay?: Delay }>;
  invoke?: OneOrMore<{ method: MethodName; request?: unknown; metadata?: Metadata; delay?: Delay }>;
}

/** A stub, as in a stub file. */
export interface Stub<Name = string> extends Conditions<Name>, Answer<Name> {
  id?: string;
  times?: number;
  chance?: number;
  priority?: number;
  scenario?: { name: string; from?: string; to?: string };
  sequence?: readonly Answer<Name>[];
  onOpen?: boolean;
  early?: boolean;
  onClose?: boolean;
}

export interface Selection<Name = string> extends Conditions<Name> {
  status?: Code | number;
  cancelled?: boolean;
}

/** Which calls there were, and how many. With no count, at least one. */
export interface Claim<Name = string> extends Selection<Name>, Patience {
  times?: number;
  atLeast?: number;
  atMost?: number;
}

export type Step = { [Name in MethodName]: { method: Name } & Selection<Name> }[MethodName];

/** A call in the journal. */
export interface Call<Name = string> {
  id: number;
  method: string;
  scope: string;
  protocol: string;
  peer: string | null;
  /** A `-bin` key has base64. */
  metadata: Record<string, string[] | undefined>;
  headers: Record<string, string[] | undefined>;
  trailers: Record<string, string[] | undefined>;
  requests: Received<Each<Part<Name, "handlerGets">>>[];
  responses: Received<Each<Awaited<Part<Name, "invokeReturns">>>>[];
  /** Null while the call is open. */
  status: Code | null;
  message: string | null;
  /** The error's details, in protobuf's JSON. */
  details: ({ "@type": string } & Record<string, unknown>)[];
  cancelled: boolean;
  unmatched: boolean;
  startTime: string;
  durationMs: number;
  /** What the client's deadline allowed. */
  timeoutMs: number | null;
}
