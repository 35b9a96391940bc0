package dev.understudy.server.admin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.understudy.document.Documents;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Position;
import dev.understudy.input.Problem;
import dev.understudy.server.http.Response;
import java.util.List;

/** What an endpoint answers. */
@FunctionalInterface
interface Reply {
  String JSON = "application/json";
  int MAX_PROBLEMS = 200;

  /** Starts to answer, without blocking. */
  void sendTo(Response response);

  static Reply done() {
    return response -> response.send(204);
  }

  static Reply ok(Object value) {
    return json(200, value);
  }

  static Reply error(int status, String message) {
    return json(status, Json.object("error", message));
  }

  static Reply invalid(InvalidInputException failure) {
    List<Problem> problems = failure.problems().stream().limit(MAX_PROBLEMS).toList();
    return json(
        400,
        Json.object(
            "error",
            problems.stream().map(Problem::toString).collect(joining("\n")),
            "problems",
            problems.stream().map(Reply::describe).toList()));
  }

  private static Object describe(Problem problem) {
    Position at = problem.position();
    return Json.object(
        "file", at.file(), "line", at.line(), "column", at.column(), "message", problem.message());
  }

  static Reply json(int status, Object value) {
    byte[] body = (Documents.valueToJson(value) + "\n").getBytes(UTF_8);
    return response -> response.send(status, JSON, body);
  }
}
