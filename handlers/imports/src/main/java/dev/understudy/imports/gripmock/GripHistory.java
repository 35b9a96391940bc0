package dev.understudy.imports.gripmock;

import com.google.common.base.Strings;
import com.google.common.collect.ImmutableMap;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.InvalidProtocolBufferException;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.imports.common.Sections;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Words;
import dev.understudy.journal.RecordedCall;
import dev.understudy.journal.RecordedMessage;
import dev.understudy.message.MessagePrinter;
import dev.understudy.schema.Schema;
import dev.understudy.stubs.control.GuestApi;
import dev.understudy.stubs.control.ServerControl;
import dev.understudy.stubs.model.Stub;
import dev.understudy.stubs.verify.Testimony;
import io.grpc.Status;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The journal, as GripMock's API shows and counts it. An empty session stands for all. */
record GripHistory(ServerControl control, String session) {
  GuestApi.Answer verify(Node claim) {
    Node count =
        Sections.given(
            Sections.checkKeys(
                claim, "a verification", List.of("service", "method", "expectedCount")),
            "expectedCount");
    if (count == null) {
      throw new InvalidInputException(claim.position(), "a verification needs \"expectedCount\"");
    }
    long expected = Nodes.asLong(count, "expectedCount", 0, Long.MAX_VALUE);
    List<MethodDescriptor> methods = methodsNamedIn(claim, control.schema());
    long actual = 0;
    for (MethodDescriptor method : methods) {
      Testimony seen = control.journal(session.isEmpty() ? null : session, Schema.nameOf(method));
      if (seen.dropped() > 0 || seen.lost()) {
        return new GuestApi.Answer(
            400,
            Map.of(
                "message",
                "cannot tell, as the journal has lost calls to "
                    + Schema.nameOf(method)
                    + "; reset between tests, or raise its limits"));
      }
      actual += seen.calls().size();
    }
    return actual == expected
        ? GripMockApi.fine()
        : new GuestApi.Answer(
            400,
            ImmutableMap.of(
                "message",
                "expected "
                    + Words.count(expected, "call")
                    + " to "
                    + Schema.nameOf(methods.get(0))
                    + ", but got "
                    + actual,
                "expected",
                expected,
                "actual",
                actual));
  }

  /** Throws if there is none, as a count of no calls to a misspelt method would pass. */
  static List<MethodDescriptor> methodsNamedIn(Node query, Schema schema) {
    String service = Sections.text(query, "service", "");
    String method = Sections.text(query, "method", "");
    List<MethodDescriptor> methods = GripStub.methodsNamed(service, method, schema);
    if (methods.isEmpty()) {
      throw new InvalidInputException(query.position(), "no method " + service + "/" + method);
    }
    return methods;
  }

  List<Map<String, Object>> list(Map<String, String> filters, List<Stub> stubs) {
    Map<String, String> names = new HashMap<>();
    stubs.forEach(stub -> names.put(stub.info().id(), GripMock.Kept.of(stub).name()));
    List<Map<String, Object>> records = new ArrayList<>();
    for (RecordedCall call : control.journal(session.isEmpty() ? null : session, null).calls()) {
      MethodDescriptor method = call.descriptor();
      Status status = call.status();
      if (method != null && status != null && GripMockApi.isOf(method, filters)) {
        Map<String, Object> record =
            new LinkedHashMap<>(
                ImmutableMap.of(
                    "service",
                    method.getService().getFullName(),
                    "method",
                    method.getName(),
                    "session",
                    call.scope(),
                    "code",
                    status.getCode().value(),
                    "error",
                    Strings.nullToEmpty(status.getDescription()),
                    "timestamp",
                    call.startTime().toString()));
        add("request", call.requests(), new MessagePrinter(call.schema()).withProtoNames(), record);
        add("response", call.replies(), new MessagePrinter(call.schema()).withProtoNames(), record);
        call.answerers().stream()
            .findFirst()
            .ifPresent(
                answerer ->
                    record.put("stubId", names.getOrDefault(answerer.name(), answerer.name())));
        records.add(record);
      }
    }
    return records;
  }

  private static void add(
      String key,
      List<RecordedMessage> messages,
      MessagePrinter printer,
      Map<String, Object> record) {
    List<Node> printed = new ArrayList<>();
    for (RecordedMessage message : messages) {
      try {
        printed.add(printer.toNode(message.payload().decode().message()));
      } catch (InvalidProtocolBufferException e) {
        printed.add(Nodes.from(Map.of("@wire", message.payload().bytes())));
      }
    }
    printed.stream().findFirst().ifPresent(first -> record.put(key, first));
    record.put(key + "s", printed);
  }
}
