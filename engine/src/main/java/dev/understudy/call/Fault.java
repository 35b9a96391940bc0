package dev.understudy.call;

/** A way to break a call off without a status. */
public enum Fault {
  /** Resets this stream. Other calls on the connection go on. */
  RESET,
  /** Drops the connection, with every call on it. In-process, only this call ends. */
  DISCONNECT
}
