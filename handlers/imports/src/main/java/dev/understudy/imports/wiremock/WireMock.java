package dev.understudy.imports.wiremock;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.common.collect.Lists;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.imports.common.CelText;
import dev.understudy.imports.common.Convertible;
import dev.understudy.imports.common.Fitting;
import dev.understudy.imports.common.Imagined;
import dev.understudy.imports.common.Sections;
import dev.understudy.input.Position;
import dev.understudy.input.Problems;
import dev.understudy.input.Suggestions;
import dev.understudy.input.Words;
import dev.understudy.schema.Schema;
import dev.understudy.settings.UsageException;
import dev.understudy.stubs.internal.template.Bindings;
import dev.understudy.stubs.model.Foreign;
import dev.understudy.stubs.model.Stub;
import dev.understudy.stubs.model.StubStatus;
import dev.understudy.stubs.reading.Dialect;
import dev.understudy.stubs.reading.StubFile;
import dev.understudy.stubs.reading.StubSource;
import io.grpc.Status;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** WireMock's format. */
public final class WireMock implements Convertible {
  private static final String KEY = "wiremock";

  private static final String MAPPINGS = "mappings";
  private static final String FILES = "__files";
  private static final Pattern OF_A_METHOD = Pattern.compile("/[\\w.]+\\.[A-Z]\\w*/\\w+");

  private final boolean templatesAll;
  private volatile @Nullable PretendBodies bodies;

  /** {@code templatesAll} is WireMock's global templating. */
  public WireMock(boolean templatesAll) {
    this.templatesAll = templatesAll;
  }

  /** What our stub keeps of a mapping. */
  record Kept(WireMapping mapping, WireConditions conditions, WireResponse response)
      implements Foreign {
    static Kept of(Stub stub) {
      return (Kept) requireNonNull(stub.foreign());
    }

    @Override
    public String dialect() {
      return KEY;
    }

    @Override
    public @Nullable Node asPatterns() {
      return conditions.method.isClientStreaming() ? null : conditions.keys(true).pattern();
    }

    @Override
    public String name() {
      return mapping.written().position().toString();
    }

    @Override
    public Status.Code codeOfMiss() {
      return Status.Code.UNIMPLEMENTED;
    }

    @Override
    public @Nullable Referee newReferee() {
      return conditions.method.isClientStreaming() ? WireMock::byFirstSuccess : null;
    }
  }

  @Override
  public String key() {
    return KEY;
  }

  @Override
  public String title() {
    return "WireMock";
  }

  @Override
  public boolean claims(StubFile file) {
    String text = file.source().text();
    if (isBody(file)) {
      return true;
    }
    if (!file.source().name().toLowerCase(Locale.ROOT).endsWith(".json")
        || !(text.contains("\"request\"") || text.contains("\"response\""))) {
      return false;
    }
    boolean isInPlace = file.path() != null && folderAbove(file.path(), MAPPINGS) != null;
    List<Node> items = new Problems().attempt(() -> itemsOf(file));
    return items == null
        ? isInPlace
        : items.stream()
            .anyMatch(
                item ->
                    isInPlace
                        ? Nodes.get(item, "request") != null || Nodes.get(item, "response") != null
                        : Nodes.get(item, "response") instanceof Node.Mapping
                            && Nodes.get(item, "request") instanceof Node.Mapping request
                            && (Stream.of(
                                        "urlPath",
                                        "urlPattern",
                                        "urlPathPattern",
                                        "urlPathTemplate",
                                        "bodyPatterns")
                                    .anyMatch(key -> request.get(key) != null)
                                || (request.get("url") instanceof Node.Scalar url
                                    && OF_A_METHOD.matcher(url.text()).matches())));
  }

  private static boolean isBody(StubFile file) {
    Path folder =
        file.path() == null || !file.source().name().contains(FILES)
            ? null
            : folderAbove(file.path(), FILES);
    return folder != null && Files.isDirectory(folder.resolveSibling(MAPPINGS));
  }

  private static @Nullable Path folderAbove(Path file, String name) {
    Path folder = file.toAbsolutePath().normalize().getParent();
    while (folder != null
        && (folder.getFileName() == null || !folder.getFileName().toString().equals(name))) {
      folder = folder.getParent();
    }
    return folder;
  }

  private static List<Node> itemsOf(StubFile file) {
    Node document = Documents.parseOne(file.source());
    return Nodes.get(document, MAPPINGS) != null
        ? Sections.list(document, MAPPINGS)
        : List.of(document);
  }

  @Override
  public List<StubSource> stubs(List<StubFile> files, Schema schema, Problems problems) {
    Problems broken = new Problems();
    List<MethodDescriptor> methods = Schema.methodsOf(schema.services());
    List<Map.Entry<Long, StubSource>> sources = new ArrayList<>();
    int plain = 0;
    for (StubFile file : files) {
      for (Node item :
          isBody(file)
              ? List.<Node>of()
              : requireNonNullElse(broken.attempt(() -> itemsOf(file)), List.<Node>of())) {
        WireUrl url = broken.attempt(() -> new WireUrl(Sections.mapping(item, "request")));
        List<MethodDescriptor> own =
            url == null ? List.of() : broken.attempt(() -> url.among(methods, schema));
        if (url == null || own == null) {
          continue;
        }
        if (own.isEmpty()
            && (OF_A_METHOD.matcher(url.text).matches()
                || schema.services().stream()
                    .anyMatch(service -> url.text.startsWith("/" + service.getFullName() + "/"))
                || Documents.toJson(item).contains("grpc-status-name"))) {
          broken.add(
              url.place.position(),
              "no method is a POST to "
                  + url.text
                  + Suggestions.didYouMean(
                      url.text,
                      methods.stream().map(method -> "/" + Schema.nameOf(method)).toList()));
        } else if (own.isEmpty()) {
          plain++;
        }
        long priority =
            requireNonNullElse(
                broken.attempt(() -> Sections.number(item, "priority", Integer.MIN_VALUE, 5)), 5L);
        own.forEach(
            method ->
                sources.add(
                    Map.entry(
                        priority, Sections.source(method, KEY, withFilesFolder(item, file)))));
      }
    }
    if (plain > 0) {
      problems.note(
          Position.of(""),
          "passed over " + Words.count(plain, "WireMock mapping") + " for plain HTTP");
    }
    broken.errors().forEach(error -> Dialect.leaveOut(title(), error, problems));
    // The lowest priority first, and of those the one that was read last.
    return Lists.reverse(sources).stream()
        .sorted(Map.Entry.comparingByKey())
        .map(Map.Entry::getValue)
        .toList();
  }

  /** Makes a {@code bodyFileName} a path from the mapping's own folder, as our stubs name files. */
  private static Node withFilesFolder(Node item, StubFile file) {
    Path path = file.path();
    if (path == null
        || !(Nodes.get(Nodes.get(item, "response"), "bodyFileName") instanceof Node.Scalar name)
        || name.isNull()) {
      return item;
    }
    Path own = requireNonNull(path.toAbsolutePath().normalize().getParent());
    String folder =
        own.relativize(requireNonNullElse(folderAbove(path, MAPPINGS), own).resolveSibling(FILES))
            .toString();
    return Sections.with(
        (Node.Mapping) item,
        "response",
        Sections.with(
            Sections.mapping(item, "response"),
            "bodyFileName",
            new Node.Scalar(name.position(), folder + "/" + name.text(), Node.Kind.QUOTED)));
  }

  @Override
  public Translation translate(Node written, Surroundings where) {
    try {
      WireMapping mapping = WireMapping.read(written, where.problems());
      PretendBodies printer = bodiesOf(where.schema());
      WireConditions conditions = new WireConditions(mapping, where.method(), printer);
      WireResponse response = new WireResponse(mapping, where, templatesAll);
      Fitting fitting = conditions.keys(false);
      Node.Mapping keys = fitting.keys(written, where.problems());
      for (Map.Entry<String, Object> more : mapping.moment(where.method()).entrySet()) {
        keys = Sections.with(keys, more.getKey(), more.getValue());
      }
      return new Translation(
          keys,
          fitting.rest(conditions.verdict()),
          where.method().isClientStreaming(),
          response.answer(printer),
          new Kept(mapping, conditions, response));
    } catch (NoClassDefFoundError e) {
      throw new UsageException(
          written.position()
              + ": this mapping needs WireMock's libraries; add the dependency dev.understudy:understudy-imports, in the version of the others");
    }
  }

  private PretendBodies bodiesOf(Schema schema) {
    PretendBodies known = bodies;
    if (known == null || !known.schema.equals(schema)) {
      known = new PretendBodies(schema);
      bodies = known;
    }
    return known;
  }

  /**
   * On a stream, each message is matched alone. The first success counts, or else the last error.
   */
  private static List<Stub> byFirstSuccess(List<Stub> matching, Bindings call) {
    Deque<List<Stub>> failures = new ArrayDeque<>();
    List<Stub> successes = new ArrayList<>();
    for (DynamicMessage request : call.requests()) {
      Imagined alone = new Imagined(List.of(request), call.metadata());
      List<Stub> own = matching.stream().filter(stub -> stub.fits(alone)).toList();
      List<Stub> seeing =
          own.stream()
              .map(stub -> stub.answering(WireResponse.seeing(alone, stub.answers().get(0))))
              .toList();
      if (!own.isEmpty() && Kept.of(own.get(0)).response().fails()) {
        failures.push(seeing);
      } else {
        successes.addAll(seeing);
      }
    }
    Set<StubStatus> seen = new HashSet<>();
    return Stream.concat(successes.stream(), failures.stream().flatMap(List::stream))
        .filter(stub -> seen.add(stub.status()))
        .toList();
  }

  @Override
  public List<Written> convert(List<Stub> stubs, Schema schema, Problems problems) {
    boolean isStream = requireNonNull(stubs.get(0).target().method()).isClientStreaming();
    if (isStream && stubs.size() > 1) {
      problems.warn(
          stubs.get(1).info().position(),
          "on a stream, WireMock chooses by the order of the messages; once converted, the first stub that any message matches will answer");
    }
    return stubs.stream()
        .sorted(Comparator.comparing(stub -> isStream && Kept.of(stub).response().fails()))
        .flatMap(
            stub ->
                Convertible.attempt(
                    stub,
                    schema,
                    problems,
                    () -> {
                      Kept kept = Kept.of(stub);
                      Map<String, Object> keys = Convertible.exactly(kept.conditions().keys(true));
                      kept.mapping()
                          .moment(kept.conditions().method)
                          .forEach(
                              (key, value) -> keys.put(key, CelText.escaped(Nodes.from(value))));
                      kept.response().addTo(keys);
                      return List.of(keys);
                    })
                    .stream())
        .toList();
  }
}
