package dev.understudy.journal;

/**
 * What is out of the ordinary about a recorded call, as bits. They are stored, so none may move.
 */
final class Marks {
  /** It was open when the journal was emptied, and holds only what has passed since. */
  static final int CARRIED_OVER = 1;

  /** It was carried over, and its client has sent nothing since. */
  static final int DORMANT = 2;

  /** Requests may have reached the server that are not here. */
  static final int UNREAD = 4;

  /** It ended before its client had finished sending. */
  static final int ENDED_EARLY = 8;

  /** It has its status, but what its client has already sent is still being read. */
  static final int READING_ON = 16;

  private Marks() {}
}
