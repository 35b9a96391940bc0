package dev.understudy.server.redis;

/** What one replica can ask of another. The names travel, so they are part of the format. */
enum Question {
  /** Read the stubs, the schemas and the outage. */
  REFRESH,
  /** Save which stubs were used. */
  SAVE_USES,
  /** Scope, method: flush, and give the count of dropped calls, the calls left, and the writer. */
  CALLS,
  /** Give the open calls, without messages. */
  OPEN_CALLS,
  /** Scope: flush, forget the calls that are left, and give the writer. */
  CLEAR_CALLS,
  /** Give the number, method and scope of each held stream. */
  STREAMS,
  /** Number, type, message: give nothing without that stream, and else a refusal or "". */
  PUSH,
  /** Number, code, description: give nothing without that stream. */
  CLOSE_STREAM,
  /** Scope: end its held streams and removed stubs, and forget which stubs were used. */
  END_STREAMS
}
