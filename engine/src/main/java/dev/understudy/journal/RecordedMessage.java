package dev.understudy.journal;

import dev.understudy.call.Payload;

/**
 * One message of a recorded call.
 *
 * @param offsetNanos how long after the call began it was read or sent
 */
public record RecordedMessage(Payload payload, long offsetNanos) {}
