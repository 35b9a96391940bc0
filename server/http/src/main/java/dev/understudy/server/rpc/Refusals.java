package dev.understudy.server.rpc;

import com.google.common.base.Ascii;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Problem;
import io.grpc.Status;
import io.grpc.StatusException;
import java.util.StringJoiner;

/** The statuses of requests that a transport turns down. */
final class Refusals {
  private static final int MAX_DESCRIPTION = 3000;

  private Refusals() {}

  /** The description may quote the client, so it is cut short. */
  static StatusException of(Status status, String description) {
    return status
        .withDescription(Ascii.truncate(description, MAX_DESCRIPTION, "..."))
        .asException();
  }

  static StatusException malformed(String description) {
    return of(Status.INVALID_ARGUMENT, description);
  }

  static StatusException malformed(InvalidInputException input) {
    StringJoiner lines = new StringJoiner("\n");
    for (Problem problem : input.problems()) {
      lines.add(new Problem(problem.position(), problem.message()).toString());
    }
    return malformed(lines.toString());
  }
}
