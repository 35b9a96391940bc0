package dev.understudy.stubs.reading;

import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.input.InputFiles;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.PassedOver;
import dev.understudy.input.Position;
import dev.understudy.input.Problem;
import dev.understudy.input.Problems;
import dev.understudy.input.SourceText;
import dev.understudy.input.Suggestions;
import dev.understudy.schema.Schema;
import dev.understudy.stubs.model.Methods;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The text of a stub file.
 *
 * @param named whether the user named this very file. One that was only found in a folder may be
 *     some other tool's, and is passed over with a note if it holds nothing shaped like a stub.
 */
public record StubFile(SourceText source, boolean named, @Nullable Path path) {
  /** The other keys are common words in any settings file. */
  private static final List<String> TELLING_KEYS =
      StubSource.KEYS.stream()
          .filter(
              key ->
                  !List.of(
                          "priority",
                          "early",
                          "onClose",
                          "sequence",
                          "compress",
                          "pass",
                          "contract")
                      .contains(key))
          .toList();

  private static final Pattern METHOD_NAME =
      Pattern.compile("/?([A-Za-z_][\\w.]*/[A-Z]\\w*|topic/[\\w.*-]+)");

  private static final Pattern CAPITALISED = Pattern.compile("([\\w.]+\\.)?[A-Z]\\w*");

  /** For text that does not parse, where shapes cannot be seen. */
  private static final Pattern SIGN_OF_A_STUB =
      Pattern.compile(
          "\\b(reply|stream|when|whenAny|whenMetadata|whenSequence|fault|chance|\\w++/[A-Z]\\w*+|topic/[\\w.-]++)[\"']?\\s{0,9}:");

  /** A text that is in no folder. */
  public StubFile(SourceText source, boolean named) {
    this(source, named, null);
  }

  /** Reads some files. One that cannot be read is a problem. */
  public static List<StubFile> readAll(List<InputFiles.Entry> files, Problems problems) {
    List<StubFile> read = new ArrayList<>();
    for (InputFiles.Entry file : files) {
      SourceText text =
          problems.attempt(() -> SourceText.read(file.path(), Documents.MAX_BYTES, problems));
      if (text != null) {
        read.add(new StubFile(text, file.named(), file.path()));
      }
    }
    return read;
  }

  /** The names of those that are recordings which nobody has edited. */
  public static Set<String> uneditedRecordings(List<StubFile> files) {
    return files.stream()
        .map(StubFile::source)
        .filter(source -> RecordingText.stubsIn(source.text()) != null)
        .map(SourceText::name)
        .collect(Collectors.toSet());
  }

  boolean isRecording() {
    return source.text().startsWith(RecordingText.HEADING);
  }

  /** Reports what can be found wrong without a schema, for when the schema has not loaded. */
  public void checkSyntax(Problems problems) {
    parse(problems);
  }

  /** Its stubs, top to bottom. */
  public List<StubSource> stubs(Schema schema, Problems problems) {
    List<Node> documents = parse(problems);
    if (!named
        && !documents.isEmpty()
        && documents.stream().noneMatch(document -> holdsStubs(document, schema))) {
      NearStubs near = new NearStubs(schema);
      Problem slip =
          documents.stream().map(near::find).filter(Objects::nonNull).findFirst().orElse(null);
      if (slip == null) {
        return passOver(problems);
      }
      problems.warn(
          slip.position(),
          "this looks like stubs, but is not used: "
              + slip.message()
              + " (if it is another tool's file, exclude it)");
      return List.of();
    }
    return documents.stream()
        .flatMap(document -> StubSource.in(document, problems).stream())
        .toList();
  }

  private List<Node> parse(Problems problems) {
    try {
      return Documents.parse(source);
    } catch (InvalidInputException e) {
      if (named || SIGN_OF_A_STUB.matcher(source.text()).find()) {
        e.problems().forEach(problems::add);
        return List.of();
      }
      return passOver(problems);
    }
  }

  private <T> List<T> passOver(Problems problems) {
    problems.passOver(
        PassedOver.FOREIGN, Position.of(source.name()), "passed over, as it holds no stubs");
    return List.of();
  }

  /** Errs towards yes: a stub with a slip in it must be reported, not passed over. */
  private static boolean holdsStubs(Node document, Schema schema) {
    for (StubSource source : StubSource.in(document, new Problems())) {
      String name = source.method().text();
      if (METHOD_NAME.matcher(name).matches()) {
        return true;
      }
      if (source.body() instanceof Node.Mapping body
          && (isShapedLikeAStub(body)
              || namesAMethod(name, body, schema)
              || hasOnlyOurKeys(name, body, schema))) {
        return true;
      }
    }
    return false;
  }

  private static boolean isShapedLikeAStub(Node.Mapping body) {
    return Stream.of("reply", "when", "whenAny", "whenMetadata")
            .anyMatch(key -> body.get(key) instanceof Node.Mapping)
        || Stream.of("stream", "whenSequence")
            .anyMatch(key -> body.get(key) instanceof Node.Sequence)
        || Nodes.items(body.get("sequence")).stream()
            .anyMatch(answer -> Nodes.get(answer, "reply") instanceof Node.Mapping)
        || (body.get("error") instanceof Node.Mapping error && error.get("code") != null)
        || (!body.entries().isEmpty()
            && body.get("id") == null
            && body.entries().stream()
                .allMatch(entry -> TELLING_KEYS.contains(entry.key().text())));
  }

  /**
   * Other tools have stars for keys too, and words such as "upload". A slip in a key still counts.
   */
  private static boolean hasOnlyOurKeys(String name, Node.Mapping body, Schema schema) {
    return body.entries().size() >= (name.endsWith("*") ? 1 : 2)
        && (body.entries().size() > 1 || body.get("id") == null)
        && body.entries().stream()
            .allMatch(entry -> Suggestions.nearest(entry.key().text(), StubSource.KEYS) != null)
        && isMethod(name, schema);
  }

  /** Alone, or as a service with its methods under it. Any data may have a key such as "list". */
  private static boolean namesAMethod(String name, Node.Mapping body, Schema schema) {
    if (!CAPITALISED.matcher(name).matches()) {
      return !name.endsWith("*") && hasStubKey(body) && isMethod(name, schema);
    }
    return isMethod(name, schema)
        || body.entries().stream()
            .limit(1)
            .anyMatch(entry -> isMethod(name + "/" + entry.key().text(), schema));
  }

  /** {@code id} is no sign, as every other data file has one. */
  private static boolean hasStubKey(Node.Mapping body) {
    return body.entries().stream()
        .map(entry -> Suggestions.nearest(entry.key().text(), TELLING_KEYS))
        .anyMatch(key -> key != null && !key.equals("id") && !key.equals("if"));
  }

  private static boolean isMethod(String name, Schema schema) {
    try {
      Methods.named(name, schema);
      return true;
    } catch (IllegalArgumentException e) {
      return false;
    }
  }
}
