package dev.understudy.stubs.model;

/** When in a call a stub is tried. */
public enum Moment {
  /** As a stream of requests opens. */
  OPEN,
  /** On each message of a client stream. */
  EARLY,
  /** On the only request, after a client stream's last, or on each of a bidirectional call. */
  REQUEST,
  /** When the client of a bidirectional call has finished. */
  CLOSE
}
