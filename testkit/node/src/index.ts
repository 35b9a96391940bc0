export { UnderstudyError } from "./errors";
export type { HeldStream } from "./held-stream";
export type {
  Answer,
  Call,
  Claim,
  Code,
  Conditions,
  ConnectOptions,
  MethodName,
  Outage,
  Patience,
  Settings,
  StartOptions,
  Stub,
  TlsOptions,
} from "./types";
export { Understudy } from "./understudy";
