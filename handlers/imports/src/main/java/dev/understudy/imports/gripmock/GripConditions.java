package dev.understudy.imports.gripmock;

import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.imports.common.Fitting;
import dev.understudy.input.Problems;
import dev.understudy.stubs.internal.match.Subject;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a stub asks of a call to one method, which depends on the kind of call. */
final class GripConditions {
  private static final String READINESS = "gripmock";

  final GripStub stub;
  final MethodDescriptor method;

  /** As that kind of call reads them. */
  final List<GripBlock> blocks;

  GripConditions(GripStub stub, MethodDescriptor method, Problems remarks) {
    this.stub = stub;
    this.method = method;
    blocks =
        stub.blocks().stream()
            .map(
                block ->
                    isBidi()
                        ? block.forBidi(remarks)
                        : stub.blocks().size() > 1 ? block.withoutAlternatives(remarks) : block)
            .toList();
  }

  boolean isBidi() {
    return method.isClientStreaming() && method.isServerStreaming();
  }

  boolean isUpload() {
    return method.isClientStreaming() && !method.isServerStreaming();
  }

  /** Whether a health call asks for the server's own readiness, which no stub may answer. */
  static boolean asksForReadiness(@Nullable DynamicMessage request) {
    return request != null && READINESS.equals(new RequestView(request).get("service"));
  }

  static boolean isHealth(MethodDescriptor method) {
    return method.getService().getFullName().equals("grpc.health.v1.Health");
  }

  /** The keys of our stubs that say the same, as a pattern. */
  Fitting keys(boolean forReading) {
    Fitting readiness =
        isHealth(method) && method.getInputType().findFieldByName("service") != null
            ? Fitting.text(READINESS).negated().under("service").under("when")
            : Fitting.ANYTHING;
    Fitting headers = GripPatterns.ofHeaders(stub.headers(), forReading);
    if (!stub.headers().anyOf().isEmpty()) {
      Fitting some =
          Fitting.any(
              stub.headers().anyOf().stream()
                  .map(choice -> GripPatterns.ofHeaders(choice, forReading))
                  .toList());
      headers =
          some.never() != null
              ? some
              : forReading
                  ? headers
                  : headers.leaving(stub.headers().place(), "one of several headers");
    }
    return Fitting.all(List.of(requests(forReading), readiness, under("whenMetadata", headers)));
  }

  private Fitting requests(boolean forReading) {
    List<Fitting> each =
        blocks.stream()
            .map(block -> GripPatterns.of(block, method.getInputType(), forReading))
            .toList();
    if (each.isEmpty()) {
      return Fitting.never(stub.written(), "its \"inputs\" are empty");
    }
    if (isBidi() || (!isUpload() && each.size() == 1)) {
      return under("when", Fitting.any(each));
    }
    if (!isUpload()) {
      return Fitting.never(blocks.get(1).place(), method.getName() + " takes one request");
    }
    if (each.size() == 1 && blocks.get(0).isEmpty()) {
      return Fitting.ANYTHING;
    }
    if (stub.inputs() == null) {
      return each.get(0).under("whenAny");
    }
    if (each.size() == 1) {
      Fitting one = each.get(0);
      return Fitting.all(
              List.of(
                  one.under("$contains"),
                  new Fitting(one.pattern(), null, one.never())
                      .negated()
                      .under("$contains")
                      .under("$not")))
          .under("whenSequence");
    }
    return blocks.stream()
        .filter(GripBlock::isEmpty)
        .findFirst()
        .map(block -> Fitting.never(block.place(), "one of several \"inputs\" is empty"))
        .orElseGet(() -> Fitting.list(each).under("whenSequence"));
  }

  private static Fitting under(String key, Fitting fitting) {
    return fitting.pattern() == null ? fitting : fitting.under(key);
  }

  /** GripMock's own verdict, for what our patterns leave open. */
  boolean hold(Subject call) {
    if (!stub.headers().matches(RequestView.ofHeaders(call.metadata()))) {
      return false;
    }
    List<RequestView> views = views(call);
    if (isBidi() || (stub.inputs() == null && !views.isEmpty())) {
      return views.stream()
          .anyMatch(view -> blocks.stream().anyMatch(block -> block.matches(view)));
    }
    if (blocks.size() == 1) {
      return views.isEmpty()
          ? blocks.get(0).isEmpty()
          : views.stream().allMatch(blocks.get(0)::matches);
    }
    return views.size() == blocks.size()
        && IntStream.range(0, views.size()).allMatch(i -> blocks.get(i).matches(views.get(i)));
  }

  /** The requests that a choice is made on. */
  List<RequestView> views(Subject call) {
    return (isUpload() ? call.requests().stream() : Stream.ofNullable(call.request()))
        .map(RequestView::new)
        .toList();
  }
}
