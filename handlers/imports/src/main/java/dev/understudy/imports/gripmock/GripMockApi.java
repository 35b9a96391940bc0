package dev.understudy.imports.gripmock;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toSet;

import com.google.common.base.Splitter;
import com.google.common.collect.ImmutableMap;
import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.call.Call;
import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.imports.common.Imagined;
import dev.understudy.imports.common.Sections;
import dev.understudy.message.MessageReader;
import dev.understudy.stubs.control.GuestApi;
import dev.understudy.stubs.internal.match.Effort;
import dev.understudy.stubs.internal.template.Bindings;
import dev.understudy.stubs.model.Stub;
import dev.understudy.stubs.model.StubInfo;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** The part of GripMock's HTTP API that test suites use. */
public final class GripMockApi implements GuestApi {
  private static final String STUBS = "/api/stubs";
  private static final Map<String, String> VERBS =
      Map.of(
          STUBS,
          "GET POST DELETE",
          STUBS + "/used",
          "GET",
          STUBS + "/unused",
          "GET",
          STUBS + "/batchDelete",
          "POST",
          STUBS + "/search",
          "POST",
          "/api/verify",
          "POST",
          "/api/history",
          "GET",
          "/api/health/liveness",
          "GET HEAD",
          "/api/health/readiness",
          "GET HEAD");
  private static final List<String> FILTERS =
      List.of("service", "method", "session", "limit", "offset");

  private final GripMockStore store;
  private final Supplier<List<String>> troubles;

  /** {@code troubles} says why the server is not ready. */
  public GripMockApi(GripMockStore store, Supplier<List<String>> troubles) {
    this.store = store;
    this.troubles = troubles;
  }

  @Override
  public boolean has(String path) {
    return VERBS.containsKey(path) || path.startsWith(STUBS + "/");
  }

  @Override
  public boolean isProbe(String path) {
    return path.startsWith("/api/health/");
  }

  @Override
  public Answer answer(Asked request) {
    String path = request.path();
    String verbs = VERBS.getOrDefault(path, "GET DELETE");
    if (!Splitter.on(' ').splitToList(verbs).contains(request.method())) {
      return error(
          405,
          path.endsWith("/inspect")
              ? "this part of GripMock's API is not served"
              : "use " + verbs.replace(" ", " or "));
    }
    boolean isListing = request.method().equals("GET") && VERBS.containsKey(path);
    if (!isProbe(path)
        && !(isListing ? FILTERS : List.of()).containsAll(request.parameters().keySet())) {
      return error(
          400,
          "this route takes "
              + (isListing
                  ? "only the parameters " + String.join(", ", FILTERS)
                  : "no parameters"));
    }
    String session =
        requireNonNullElse(
            request.headers().apply(Call.SCOPE_HEADER),
            requireNonNullElse(request.headers().apply(GripMock.SESSION_HEADER), ""));
    return switch (VERBS.containsKey(path)
        ? request.method() + " " + path.substring(path.lastIndexOf('/') + 1)
        : request.method()) {
      case "GET stubs" -> ok(page(listed(stub -> isWanted(stub, request.parameters())), request));
      case "POST stubs" ->
          ok(store.upsert(Nodes.asList(Documents.parseOne(request.body())), session));
      case "DELETE stubs" -> {
        store.delete(stub -> session.isEmpty() || GripMockStore.sessionOf(stub).equals(session));
        yield new Answer(204, null);
      }
      case "GET used" ->
          ok(page(listed(isUsed().and(stub -> isWanted(stub, request.parameters()))), request));
      case "GET unused" ->
          ok(
              page(
                  listed(isUsed().negate().and(stub -> isWanted(stub, request.parameters()))),
                  request));
      case "POST batchDelete" ->
          delete(
              Nodes.asList(Documents.parseOne(request.body())).stream()
                  .map(id -> Nodes.asText(id, "an id"))
                  .toList());
      case "POST search" -> search(Documents.parseOne(request.body()), session);
      case "POST verify" ->
          new GripHistory(store.control(), session).verify(Documents.parseOne(request.body()));
      case "GET history" ->
          ok(
              page(
                  new GripHistory(
                          store.control(), request.parameters().getOrDefault("session", session))
                      .list(request.parameters(), store.all()),
                  request));
      case "DELETE" -> delete(List.of(path.substring(STUBS.length() + 1)));
      case "GET" ->
          listed(named(List.of(path.substring(STUBS.length() + 1)))).stream()
              .findFirst()
              .map(GripMockApi::ok)
              .orElse(error(404, "there is no such stub"));
      default ->
          path.endsWith("readiness") && !troubles.get().isEmpty()
              ? error(503, String.join("; ", troubles.get()))
              : fine();
    };
  }

  private Answer delete(List<String> ids) {
    store.delete(named(ids));
    return new Answer(204, null);
  }

  private static Predicate<Stub> named(List<String> ids) {
    Set<String> wanted = ids.stream().map(id -> id.toLowerCase(Locale.ROOT)).collect(toSet());
    return stub -> wanted.contains(GripMock.Kept.of(stub).name());
  }

  private List<Node> listed(Predicate<Stub> wanted) {
    Map<String, Node> byId = new LinkedHashMap<>();
    store.all().stream()
        .filter(wanted)
        .map(GripMock.Kept::of)
        .forEach(
            kept ->
                byId.put(
                    kept.name(),
                    Sections.with(kept.conditions().stub.written(), "id", kept.name())));
    return List.copyOf(byId.values());
  }

  private static boolean isWanted(Stub stub, Map<String, String> filters) {
    GripConditions own = GripMock.Kept.of(stub).conditions();
    return isOf(own.method, filters)
        && filters
            .getOrDefault("session", GripMockStore.sessionOf(stub))
            .equals(GripMockStore.sessionOf(stub));
  }

  /** Whether a method has any {@code service} and {@code method} that are given. */
  static boolean isOf(MethodDescriptor method, Map<String, String> names) {
    String service = names.getOrDefault("service", method.getService().getName());
    return names.getOrDefault("method", method.getName()).equals(method.getName())
        && (service.equals(method.getService().getName())
            || service.equals(method.getService().getFullName()));
  }

  /** A stub for several methods is used if it is for any. */
  private Predicate<Stub> isUsed() {
    Map<String, Set<StubInfo>> unused = new HashMap<>();
    Set<String> used =
        store.all().stream()
            .filter(
                stub ->
                    stub.info().added()
                        ? !unused
                            .computeIfAbsent(
                                stub.info().scope(),
                                scope -> Set.copyOf(store.control().unusedStubs(scope)))
                            .contains(stub.info())
                        : stub.status().used)
            .map(stub -> GripMock.Kept.of(stub).name())
            .collect(toSet());
    return stub -> used.contains(GripMock.Kept.of(stub).name());
  }

  private static List<?> page(List<?> all, Asked request) {
    Node query = Nodes.from(request.parameters());
    return all.stream()
        .skip(Sections.number(query, "offset", 0, 0))
        .limit(Sections.number(query, "limit", 1, Integer.MAX_VALUE))
        .toList();
  }

  /** The output of the best stub for a request, as written. Nothing is counted. */
  private Answer search(Node query, String session) {
    Sections.checkKeys(
        query, "a search", List.of("id", "service", "method", "headers", "data", "input"));
    List<MethodDescriptor> methods = GripHistory.methodsNamedIn(query, store.control().schema());
    Map<String, List<String>> metadata =
        new HashMap<>(
            session.isEmpty() ? Map.of() : Map.of(GripMock.SESSION_HEADER, List.of(session)));
    Sections.mapping(query, "headers")
        .entries()
        .forEach(
            header ->
                metadata.put(
                    header.key().text().toLowerCase(Locale.ROOT),
                    List.of(Nodes.asText(header.value(), "a header"))));
    List<Node> sent =
        Sections.given(query, "input") != null
            ? Sections.list(query, "input")
            : List.of(Sections.mapping(query, "data"));
    String id = Sections.text(query, "id", "");
    for (MethodDescriptor method : sent.isEmpty() ? List.<MethodDescriptor>of() : methods) {
      Bindings call =
          new Imagined(
              sent.stream()
                  .map(
                      message ->
                          MessageReader.ofClients(store.control().schema())
                              .readPartial(message, method.getInputType()))
                  .toList(),
              metadata);
      List<Stub> seen =
          store.all().stream()
              .filter(
                  stub ->
                      method.equals(stub.target().method())
                          && List.of("", session).contains(stub.info().scope()))
              .toList();
      List<Stub> best =
          Effort.timed(
              () -> {
                List<Stub> matching =
                    seen.stream()
                        .filter(id.isEmpty() ? stub -> stub.fits(call) : named(List.of(id)))
                        .toList();
                return matching.isEmpty() ? matching : new GripReferee().order(matching, call);
              });
      if (!best.isEmpty()) {
        Node.Mapping output = GripMock.Kept.of(best.get(0)).conditions().stub.output();
        return ok(Sections.with(output, "error", Sections.text(output, "error", "")));
      }
    }
    return error(404, "no stub matches this request");
  }

  static Answer fine() {
    return ok(ImmutableMap.of("message", "ok", "time", Instant.now().toString()));
  }

  private static Answer ok(Object json) {
    return new Answer(200, json);
  }

  private static Answer error(int status, String message) {
    return new Answer(status, Map.of("error", message));
  }
}
