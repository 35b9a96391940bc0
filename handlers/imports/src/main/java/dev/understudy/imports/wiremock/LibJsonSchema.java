package dev.understudy.imports.wiremock;

import com.networknt.schema.InputFormat;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.InvalidInputException;
import dev.understudy.stubs.internal.match.Effort;
import java.util.function.Predicate;

/** {@code matchesJsonSchema}. */
final class LibJsonSchema {
  private LibJsonSchema() {}

  static Predicate<String> of(Node written, String version) {
    requireOwnReferences(written);
    SpecificationVersion draft =
        switch (version) {
          case "V4" -> SpecificationVersion.DRAFT_4;
          case "V6" -> SpecificationVersion.DRAFT_6;
          case "V7" -> SpecificationVersion.DRAFT_7;
          case "V201909" -> SpecificationVersion.DRAFT_2019_09;
          case "V202012" -> SpecificationVersion.DRAFT_2020_12;
          default ->
              throw new InvalidInputException(
                  written.position(),
                  "no schemaVersion \"" + version + "\"; use V4, V6, V7, V201909 or V202012");
        };
    com.networknt.schema.Schema schema;
    try {
      schema = SchemaRegistry.withDefaultDialect(draft).getSchema(Documents.toJson(written));
      schema.initializeValidators();
    } catch (RuntimeException e) {
      throw new InvalidInputException(written.position(), "bad JSON Schema: " + e.getMessage());
    }
    return value -> {
      Effort.current().spend(Effort.MUCH);
      return schema
          .validate(
              JsonPieces.isOneValue(value) ? value : Documents.valueToJson(value), InputFormat.JSON)
          .isEmpty();
    };
  }

  /** The library would fetch any other. */
  private static void requireOwnReferences(Node node) {
    if (node instanceof Node.Mapping mapping) {
      for (Node.Entry entry : mapping.entries()) {
        if (entry.key().text().matches("\\$(ref|dynamicRef|recursiveRef|schema)")
            && entry.value() instanceof Node.Scalar target
            && !target
                .text()
                .matches(
                    "#.*|https?://json-schema\\.org/draft(-0[467]|/2019-09|/2020-12)/schema#?")) {
          throw new InvalidInputException(
              target.position(), "a JSON Schema may refer only to its own parts");
        }
        requireOwnReferences(entry.value());
      }
    }
    Nodes.items(node).forEach(LibJsonSchema::requireOwnReferences);
  }
}
