package dev.understudy.bench.fakes;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.engine.Engine;
import dev.understudy.fakes.Crud;
import dev.understudy.fakes.FakeData;
import dev.understudy.grpc.GrpcServer;
import dev.understudy.input.Problems;
import dev.understudy.routing.Routes;
import dev.understudy.schema.Schema;
import io.grpc.Status;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** Calls each method of a schema over gRPC, with fake data and then with CRUD. */
final class Sweep {
  private final Schema schema;
  private final List<MethodDescriptor> methods;

  final List<String> faults = new ArrayList<>();
  final Map<String, Integer> validByKind = new TreeMap<>();
  final List<Integer> replySizes = new ArrayList<>();
  int boundToCrud;

  Sweep(Schema schema) {
    this.schema = schema;
    methods = Schema.methodsOf(schema.services());
  }

  int methods() {
    return methods.size();
  }

  int valid() {
    return validByKind.values().stream().mapToInt(Integer::intValue).sum();
  }

  void run(long seed) throws IOException {
    Routes.Builder crud = Routes.builder(schema);
    Crud.inferred().addTo(crud, new Problems());
    try (Engine engine =
            new Engine(
                Routes.builder(schema).fallback(new FakeData(seed).responder(schema)).build());
        GrpcServer server = GrpcServer.builder(engine).start();
        RawClient client = new RawClient(server.address().getPort())) {
      ReplyAudit audit = new ReplyAudit(schema);
      methods.forEach(method -> judge(method, client.call(method), audit));
      engine.replaceRoutes(crud.build());
      for (MethodDescriptor method : methods) {
        if (!engine.routes().describe(method).isEmpty()) {
          boundToCrud++;
          RawClient.Answer outcome = client.call(method);
          if (!Set.of(Status.Code.OK, Status.Code.INVALID_ARGUMENT)
              .contains(outcome.status().getCode())) {
            faults.add(Schema.nameOf(method) + " as CRUD: " + outcome.status());
          }
        }
      }
    }
  }

  private void judge(MethodDescriptor method, RawClient.Answer outcome, ReplyAudit audit) {
    Set<String> found = new LinkedHashSet<>();
    if (!outcome.status().isOk() || outcome.replies().isEmpty()) {
      found.add(outcome.replies().size() + " replies and " + outcome.status());
    }
    for (ByteString reply : outcome.replies()) {
      replySizes.add(reply.size());
      found.addAll(audit.faults(method.getOutputType(), reply));
    }
    found.forEach(fault -> faults.add(Schema.nameOf(method) + ": " + fault));
    if (found.isEmpty()) {
      validByKind.merge(kind(method), 1, Integer::sum);
    }
  }

  private static String kind(MethodDescriptor method) {
    if (method.isClientStreaming()) {
      return method.isServerStreaming() ? "bidirectional" : "client streaming";
    }
    return method.isServerStreaming() ? "server streaming" : "unary";
  }
}
