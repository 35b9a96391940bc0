package dev.understudy.imports.gripmock;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.google.common.base.Splitter;
import dev.understudy.call.MetadataValues;
import dev.understudy.call.Statuses;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.imports.common.Sections;
import dev.understudy.imports.go.GoValues;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Problems;
import dev.understudy.input.Words;
import io.grpc.Status;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a stub's {@code output} comes to on one kind of call: wait, send some messages, perhaps
 * fail.
 *
 * @param isFirst whether the headers go with it
 */
record GripPlay(
    @Nullable Node delay, List<Beat> beats, @Nullable Failure failure, boolean isFirst) {
  private static final String MARKS = "_gripmock";

  /** A wait, and then any message, with its place in the stream. */
  record Beat(@Nullable Node delay, @Nullable Node message, int index) {}

  /** Its details are written as ours. */
  record Failure(Status.Code code, @Nullable Node message, List<Node> details) {}

  /**
   * One play; for a bidirectional call, one for each message, of which the last goes on for ever.
   */
  static List<GripPlay> of(GripConditions conditions, Problems remarks) {
    Node.Mapping output = conditions.stub.output();
    Node delay = Sections.given(output, "delay");
    Failure failure = failure(output, false);
    if (failure == null && !Sections.list(output, "details").isEmpty()) {
      remarks.warn(
          Sections.list(output, "details").get(0).position(),
          "details go only with an error; add a \"code\"");
    }
    Node stream = Sections.given(output, "stream");
    List<Node> elements = Sections.list(output, "stream");
    if (stream != null && !conditions.method.isServerStreaming()) {
      remarks.warn(
          stream.position(),
          conditions.method.getName()
              + " returns one message, so GripMock does not send this stream, nor do we");
    }
    if (conditions.isBidi()) {
      return conversation(conditions, delay, failure, elements);
    }
    return List.of(
        stream == null || !conditions.method.isServerStreaming()
            ? single(output, delay, failure, true)
            : streamed(elements, 0, elements.size(), delay, failure, true));
  }

  private static List<GripPlay> conversation(
      GripConditions conditions,
      @Nullable Node delay,
      @Nullable Failure failure,
      List<Node> elements) {
    Node.Mapping output = conditions.stub.output();
    if (failure != null || elements.isEmpty() || conditions.stub.inputs() == null) {
      return Stream.of(true, false)
          .map(
              first ->
                  failure != null || elements.isEmpty()
                      ? single(output, delay, failure, first)
                      : streamed(elements, 0, elements.size(), delay, null, first))
          .toList();
    }
    int inputs = conditions.blocks.size();
    List<GripPlay> plays = new ArrayList<>();
    for (int i = 0; i < Math.min(inputs, elements.size()); i++) {
      plays.add(
          streamed(elements, i, i == inputs - 1 ? elements.size() : i + 1, delay, null, i == 0));
    }
    plays.add(
        new GripPlay(
            null,
            List.of(),
            new Failure(
                Status.Code.NOT_FOUND,
                Nodes.from(
                    "the stub at "
                        + conditions.stub.written().position().wholeLine()
                        + " answers only "
                        + Words.count(plays.size(), "message")),
                List.of()),
            false));
    return plays;
  }

  private static GripPlay single(
      Node.Mapping output, @Nullable Node delay, @Nullable Failure failure, boolean isFirst) {
    Node data =
        requireNonNullElse(Sections.given(output, "data"), Nodes.from(null, output.position()));
    return new GripPlay(
        delay, failure != null ? List.of() : List.of(new Beat(null, data, 0)), failure, isFirst);
  }

  private static GripPlay streamed(
      List<Node> elements,
      int from,
      int to,
      @Nullable Node delay,
      @Nullable Failure last,
      boolean isFirst) {
    List<Beat> beats = new ArrayList<>();
    for (int i = from; i < to; i++) {
      Node element = elements.get(i);
      Node.Mapping marks =
          Sections.section(element, MARKS, List.of("delay", "error", "code", "details"));
      Node wait = Sections.given(marks, "delay") != null ? marks.get("delay") : delay;
      Failure failure = failure(marks, true);
      beats.add(
          new Beat(
              wait,
              failure != null
                  ? null
                  : element instanceof Node.Mapping fields
                      ? Sections.without(fields, MARKS)
                      : element,
              i));
      if (failure != null) {
        return new GripPlay(null, beats, failure, isFirst);
      }
    }
    return new GripPlay(beats.isEmpty() ? delay : null, beats, last, isFirst);
  }

  private static @Nullable Failure failure(Node.Mapping owner, boolean endsAStream) {
    Node code = Sections.given(owner, "code");
    Node message = Sections.text(owner, "error", "").isEmpty() ? null : owner.get("error");
    List<Node> details = Sections.list(owner, "details").stream().map(GripPlay::detail).toList();
    Status.Code status =
        code != null
            ? Nodes.at(code, () -> Statuses.code(Nodes.asText(code, "code")))
            : message != null || (endsAStream && !details.isEmpty()) ? Status.Code.ABORTED : null;
    return status == null || (status == Status.Code.OK && !endsAStream)
        ? null
        : new Failure(status, message, details);
  }

  private static Node detail(Node written) {
    Node.Mapping fields = Nodes.asMapping(written, "a detail");
    String type = Sections.text(fields, "type", "");
    if (type.isEmpty()) {
      throw new InvalidInputException(written.position(), "a detail needs a \"type\"");
    }
    return Sections.with(
        Sections.without(fields, "type"),
        "@type",
        "type.googleapis.com/" + type.substring(type.lastIndexOf('/') + 1));
  }

  /** A delay without a template. A bare number is of nanoseconds. */
  static Duration duration(Node delay) {
    Duration length =
        GoValues.of(delay) instanceof GoValues.Digits
            ? Duration.ofNanos(Nodes.asLong(delay, "delay", 0, Long.MAX_VALUE))
            : Nodes.asDuration(delay, "delay");
    if (length.toDays() > 365) {
      throw new InvalidInputException(delay.position(), "a delay runs from zero to a year");
    }
    return length;
  }

  /**
   * The entries of {@code headers} or {@code trailers}, without those that are the protocol's own.
   */
  static List<Node.Entry> metadata(GripStub stub, String key, Problems remarks) {
    return Sections.mapping(stub.output(), key).entries().stream()
        .filter(
            entry -> {
              String name = entry.key().text().toLowerCase(Locale.ROOT);
              boolean isSent =
                  !MetadataValues.isReserved(name)
                      && !name.matches(":.*|content-encoding|grpc-status-details-bin");
              if (!isSent) {
                remarks.warn(
                    entry.key().position(),
                    "\"" + name + "\" is set by the protocol, so this is not sent");
              }
              return isSent;
            })
        .toList();
  }

  /** The values of one header, as we write them. */
  static List<String> values(String name, String text) {
    return Splitter.on(';').splitToList(text).stream()
        .map(
            value ->
                MetadataValues.isBinary(name)
                    ? Base64.getEncoder().encodeToString(value.getBytes(UTF_8))
                    : value)
        .toList();
  }
}
