package dev.understudy.server.redis;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.understudy.core.AddedSchemas;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Problems;
import dev.understudy.stubs.library.StubLibrary;
import io.grpc.Status;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** This replica's copy of the added stubs and schemas, which it keeps in force. Not thread-safe. */
final class Copy {
  static final String SCHEMAS = "schemas";

  /** A text may be as long as a request's body. */
  private static final ObjectMapper JSON =
      new ObjectMapper(
          JsonFactory.builder()
              .streamReadConstraints(
                  StreamReadConstraints.builder().maxStringLength(Integer.MAX_VALUE).build())
              .build());

  private final StubLibrary library;
  private final AddedSchemas schemas;
  private final Consumer<String> log;

  /** Each field as Redis has it, to make a change depend on. */
  private final Map<String, String> fields = new HashMap<>();

  /** By scope, then by id. */
  private final Map<String, Map<String, StoredStub>> stubs = new HashMap<>();

  Copy(StubLibrary library, AddedSchemas schemas, Consumer<String> log) {
    this.library = library;
    this.schemas = schemas;
    this.log = log;
  }

  /** The text of a field, which is empty if it is absent. */
  String text(String field) {
    return fields.getOrDefault(field, "");
  }

  Map<String, String> schemaTexts() {
    Map<String, String> texts = new LinkedHashMap<>();
    read(fields.getOrDefault(SCHEMAS, "{}"), JsonNode.class)
        .properties()
        .forEach(file -> texts.put(file.getKey(), file.getValue().asText()));
    return texts;
  }

  @Nullable StoredStub stub(String scope, String id) {
    return stubs.getOrDefault(scope, Map.of()).get(id);
  }

  /** Those of a scope, or for null of all. */
  Stream<StoredStub> stubs(@Nullable String scope) {
    return scope == null
        ? stubs.values().stream().flatMap(byId -> byId.values().stream())
        : stubs.getOrDefault(scope, Map.of()).values().stream();
  }

  /**
   * Takes new texts of fields, of which an empty one was removed.
   *
   * @param whole whether all other fields were removed too
   */
  void update(Map<String, String> changed, boolean whole) {
    if (whole) {
      fields.keySet().forEach(field -> changed.putIfAbsent(field, ""));
    }
    changed.entrySet().removeIf(field -> field.getValue().equals(text(field.getKey())));
    Set<String> scopes = new HashSet<>();
    changed.forEach(
        (field, text) -> {
          if (!field.equals(SCHEMAS)) {
            scopes.add(updateStub(text(field), text));
          }
          fields.compute(field, (name, old) -> text.isEmpty() ? null : text);
        });
    if (changed.containsKey(SCHEMAS)) {
      useSchemas();
    }
    Problems notes = new Problems();
    for (String scope : scopes) {
      library.restore(
          scope, stubs(scope).sorted(StoredStub.ORDER_TRIED).map(StoredStub::stub).toList(), notes);
    }
    notes.notes().forEach(note -> log.accept("note: " + note));
  }

  private String updateStub(String before, String after) {
    StoredStub stub = read(after.isEmpty() ? before : after, StoredStub.class);
    stubs
        .computeIfAbsent(stub.scope(), unused -> new HashMap<>())
        .compute(stub.stub().id(), (id, old) -> after.isEmpty() ? null : stub);
    stubs.remove(stub.scope(), Map.of());
    return stub.scope();
  }

  /** The replica that took them had other files, or they have changed since. */
  private void useSchemas() {
    try {
      schemas.use(schemaTexts(), false);
    } catch (InvalidInputException e) {
      log.accept(
          e.getMessage()
              + "\nthe schemas in Redis do not fit this replica's files, and are not served here");
    }
  }

  private static <T> T read(String json, Class<T> type) {
    try {
      return JSON.readValue(json, type);
    } catch (JsonProcessingException e) {
      throw Status.DATA_LOSS
          .withDescription("a stub or schema in Redis cannot be read: " + e.getOriginalMessage())
          .asRuntimeException();
    }
  }
}
