package dev.understudy.proxy;

import dev.understudy.document.FieldPaths;
import dev.understudy.input.Position;
import dev.understudy.input.Problems;
import dev.understudy.schema.Schema;
import java.util.List;
import java.util.stream.StreamSupport;

/**
 * How calls are written.
 *
 * @param ignored paths from the top of a request, which its stub does not match
 * @param redacted paths to mask, at any depth
 */
record RecordingRules(List<String> ignored, List<String> redacted, boolean keepsDelays) {
  /** Everything is matched, only what the schema marks is masked, and no time is kept. */
  static final RecordingRules PLAIN = new RecordingRules(List.of(), List.of(), false);

  /** A misspelt field would leave a secret in the open. */
  void check(Schema schema, Problems problems) {
    for (String path : ignored) {
      if (Schema.methodsOf(schema.servableServices()).stream()
          .noneMatch(method -> FieldPaths.fits(method.getInputType(), FieldPaths.split(path)))) {
        problems.add(
            Position.of("record-ignore"),
            "no request has a field \""
                + path
                + "\"; give a path from its top, such as header.request_id");
      }
    }
    for (String path : redacted) {
      if (StreamSupport.stream(schema.messageNames().spliterator(), false)
          .filter(name -> !name.startsWith("google.protobuf."))
          .map(schema::findMessage)
          .noneMatch(type -> type != null && FieldPaths.fits(type, FieldPaths.split(path)))) {
        problems.add(
            Position.of("record-redact"),
            "no message has a field \""
                + path
                + "\"; for a key of a map, give the map's name too, as in labels.token");
      }
    }
  }
}
