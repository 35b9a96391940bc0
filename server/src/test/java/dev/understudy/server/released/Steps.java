package dev.understudy.server.released;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.protobuf.ByteString;
import com.google.protobuf.DescriptorProtos.FileDescriptorSet;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.InvalidProtocolBufferException;
import dev.understudy.server.ServerProcess;
import dev.understudy.server.admin.Admin;
import dev.understudy.testing.OpenCall;
import dev.understudy.testing.Outcome;
import dev.understudy.testing.TestClient;
import io.grpc.Metadata;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/**
 * Takes the steps of a {@link Transcript} against a server. A step is a verb and a target, then,
 * each after {@code " | "}: any {@code -H name: value}, a deadline as {@code -T milliseconds}, and
 * the requests or the body.
 *
 * <ul>
 *   <li>{@code CALL method} makes a whole gRPC call.
 *   <li>{@code OPEN method} begins one and reads a reply; {@code NEXT}, {@code END} and {@code
 *       CANCEL} go on with it.
 *   <li>{@code EVENTS path} opens an event stream, and {@code EVENT name} reads from it.
 *   <li>Any other verb is HTTP's. In its path, <code>{call}</code> is the newest call's number.
 * </ul>
 */
final class Steps implements AutoCloseable {
  private static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  private final ServerProcess server;
  private final List<BufferedReader> eventStreams = new ArrayList<>();
  private TestClient client;
  private OpenCall open;

  private record Step(
      String verb, String target, List<String[]> headers, long deadline, List<String> bodies) {
    static Step parse(String text) {
      List<String> parts = List.of(text.split(" \\| ", -1));
      List<String[]> headers = new ArrayList<>();
      List<String> bodies = new ArrayList<>();
      long deadline = 60_000;
      for (String part : parts.subList(1, parts.size())) {
        if (part.startsWith("-H ")) {
          headers.add(part.substring(3).split(": ", 2));
        } else if (part.startsWith("-T ")) {
          deadline = Long.parseLong(part.substring(3));
        } else {
          bodies.add(part);
        }
      }
      String[] words = (parts.get(0) + " ").split(" ", 2);
      return new Step(words[0], words[1].strip(), headers, deadline, bodies);
    }
  }

  Steps(ServerProcess server) {
    this.server = server;
  }

  /** Takes one step, and gives what came of it. */
  JsonNode take(String text) throws IOException, InterruptedException {
    Step step = Step.parse(text);
    return switch (step.verb()) {
      case "CALL" -> describe(begin(step).finish());
      case "OPEN" -> {
        open = begin(step).halfClose();
        yield message(open.next());
      }
      case "NEXT" -> message(open.next());
      case "END" -> describe(open.awaitEnd());
      case "CANCEL" -> {
        open.cancel();
        yield object().put("status", open.awaitEnd().code().name());
      }
      case "EVENTS" -> {
        HttpResponse<InputStream> response = send("GET", step);
        eventStreams.add(0, new BufferedReader(new InputStreamReader(response.body(), UTF_8)));
        yield object().put("status", response.statusCode());
      }
      case "EVENT" -> Admin.next(eventStreams.get(0), step.target());
      default -> describe(send(step.verb(), step));
    };
  }

  /** The client learns the schema at the first call, so schemas are to be added before that. */
  private OpenCall begin(Step step) {
    if (client == null) {
      client = server.client();
    }
    TestClient caller =
        client.withOptions(options -> options.withDeadlineAfter(step.deadline(), MILLISECONDS));
    for (String[] header : step.headers()) {
      caller = caller.withHeader(header[0], header[1]);
    }
    OpenCall call = caller.open(step.target());
    step.bodies().forEach(call::send);
    return call;
  }

  private HttpResponse<InputStream> send(String method, Step step)
      throws IOException, InterruptedException {
    String path = step.target();
    if (path.contains("{call}")) {
      JsonNode newest = new Admin(server.httpPort(), "").get("/calls?allScopes=true&limit=1");
      path = path.replace("{call}", newest.at("/calls/0/id").asText());
    }
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + server.httpPort() + path))
            .method(method, HttpRequest.BodyPublishers.ofString(String.join("\n", step.bodies())));
    step.headers().forEach(header -> request.header(header[0], header[1]));
    return HTTP.send(request.build(), HttpResponse.BodyHandlers.ofInputStream());
  }

  private static JsonNode describe(Outcome outcome) {
    ObjectNode answer = object().put("status", outcome.code().name());
    if (outcome.status().getDescription() != null) {
      answer.put("message", outcome.status().getDescription());
    }
    if (outcome.replyBytes().stream().allMatch(reply -> decodes(reply, outcome))) {
      answer.putArray("replies").addAll(outcome.replies().stream().map(Steps::message).toList());
    } else {
      answer.put("replies", "undecodable");
    }
    outcome.details().forEach(detail -> answer.withArray("details").add(message(detail)));
    addMetadata(answer, "headers", outcome.headers(), outcome::header);
    addMetadata(answer, "trailers", outcome.trailers(), outcome::trailer);
    return answer;
  }

  private static boolean decodes(ByteString reply, Outcome outcome) {
    try {
      return DynamicMessage.parseFrom(outcome.replyType(), reply).isInitialized();
    } catch (InvalidProtocolBufferException e) {
      return false;
    }
  }

  /** Only the fixtures' own keys: the others are the transport's. */
  private static void addMetadata(
      ObjectNode answer, String name, Metadata metadata, Function<String, List<String>> values) {
    for (String key : metadata.keys().stream().filter(k -> k.startsWith("x-")).sorted().toList()) {
      values.apply(key).forEach(answer.withObjectProperty(name).putArray(key)::add);
    }
  }

  private static JsonNode describe(HttpResponse<InputStream> response) throws IOException {
    ObjectNode answer = object().put("status", response.statusCode());
    for (String name : List.of("location", "access-control-allow-origin")) {
      response.headers().firstValue(name).ifPresent(value -> answer.put(name, value));
    }
    byte[] bytes;
    try (InputStream body = response.body()) {
      bytes = body.readAllBytes();
    }
    String text = new String(bytes, UTF_8);
    String type = response.headers().firstValue("content-type").orElse("").split(";", 2)[0];
    if (type.equals("application/json")) {
      answer.set("body", Admin.parse(text));
    } else if (type.equals("application/x-protobuf")) {
      FileDescriptorSet.parseFrom(bytes).getFileList().stream()
          .filter(file -> !file.getName().contains("/"))
          .forEach(
              file -> answer.withObjectProperty("files").put(file.getName(), file.getPackage()));
    } else if (text.contains("# TYPE ")) {
      text.lines()
          .filter(line -> line.startsWith("# TYPE "))
          .map(line -> line.split(" ", -1))
          .forEach(words -> answer.withObjectProperty("metrics").put(words[2], words[3]));
    } else if (type.equals("text/plain")) {
      answer.put("body", text);
    } else if (!type.isEmpty()) {
      answer.put("type", type);
    }
    return answer;
  }

  /** As {@link Outcome#replies} gives it, with single quotes. */
  private static JsonNode message(String json) {
    return Admin.parse(json.replace('\'', '"'));
  }

  private static ObjectNode object() {
    return JsonNodeFactory.instance.objectNode();
  }

  @Override
  public void close() throws IOException {
    if (client != null) {
      client.close();
    }
    for (BufferedReader events : eventStreams) {
      events.close();
    }
  }
}
