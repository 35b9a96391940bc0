package dev.understudy.fakes.internal.crud;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.call.Answerer;
import dev.understudy.call.Handler;
import dev.understudy.document.Node;
import dev.understudy.fakes.internal.resource.CrudMethod;
import dev.understudy.fakes.internal.resource.Declaration;
import dev.understudy.fakes.internal.resource.Inference;
import dev.understudy.fakes.internal.resource.ListShape;
import dev.understudy.fakes.internal.resource.Resource;
import dev.understudy.input.Problems;
import dev.understudy.message.MessagePrinter;
import dev.understudy.message.MessageReader;
import dev.understudy.routing.Responder;
import dev.understudy.routing.Routes;
import dev.understudy.schema.Schema;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The tables of one schema's resources, and the handlers that work on them. */
public final class CrudResponder implements Responder {
  private final Inference inference;
  private final Map<Resource, Table> tables = new LinkedHashMap<>();
  private final Map<MethodDescriptor, Handler> handlers = new HashMap<>();
  private final Map<MethodDescriptor, String> policyMethods = new HashMap<>();

  /**
   * Infers the resources, and reads their seed records.
   *
   * @param everything whether to serve the resources that are not declared, too
   */
  public CrudResponder(
      Schema schema,
      @Nullable Node resources,
      boolean everything,
      @Nullable Long seed,
      LongRunning operations,
      Problems problems) {
    Map<Descriptor, Declaration> declared =
        resources == null ? Map.of() : Declaration.read(resources, schema, problems);
    inference = new Inference(schema, declared, everything, problems);
    MessageReader reader = new MessageReader(schema);
    MessagePrinter printer = new MessagePrinter(schema).withProtoNames();
    Map<String, List<Table>> byPackage = new HashMap<>();
    for (Resource resource : inference.resources) {
      Table table = new Table(resource, reader, printer, seed);
      Declaration declaration = declared.get(resource.type());
      table.seed(declaration == null ? List.of() : declaration.records(), problems);
      table.topics.putAll(declaration == null ? Map.of() : declaration.topics());
      tables.put(resource, table);
      byPackage
          .computeIfAbsent(resource.type().getFile().getPackage(), name -> new ArrayList<>())
          .add(table);
    }
    Map<Table, Family> families = new HashMap<>();
    byPackage
        .values()
        .forEach(near -> near.forEach(table -> families.put(table, new Family(table, near))));
    List<Table> all = List.copyOf(tables.values());
    for (MethodDescriptor method :
        everything ? Schema.methodsOf(schema.servableServices()) : List.<MethodDescriptor>of()) {
      String title = Policies.titleOf(method);
      if (title != null
          && !inference.bindings.containsKey(method)
          && !inference.declined.contains(method)) {
        policyMethods.put(method, title);
        handlers.put(
            method,
            new CrudHandler(
                new Answerer("crud", title),
                request -> false,
                new Policies(method, all, reader, printer)));
      }
    }
    inference.bindings.forEach(
        (method, binding) -> {
          Table table = requireNonNull(tables.get(binding.resource()));
          Family family = requireNonNull(families.get(table));
          ListShape list = binding.request().list;
          Operation operation =
              list != null
                  ? new Listing(binding, list, table, family)
                  : new RecordMethod(
                      binding,
                      new RecordOperations(binding, table, family, !policyMethods.isEmpty()),
                      table,
                      binding.reply().isLongRunning
                          ? operations.new Starter(method, family.tablesBelow())
                          : null);
          handlers.put(
              method,
              new CrudHandler(
                  new Answerer("crud", binding.title()),
                  binding.request()::onlyValidates,
                  operation));
        });
  }

  /** Whether a method is left to others, though its name says that it changes something. */
  public boolean isUnboundWrite(MethodDescriptor method) {
    return mayPass(method) && !OperationsService.takes(method) && inference.isUnboundWrite(method);
  }

  /** Makes this a fallback of some routes, and its seed records theirs. */
  public void addTo(Routes.Builder routes) {
    routes.fallback(this);
    tables.values().stream()
        .filter(table -> !table.seeds.isEmpty())
        .forEach(table -> routes.seed(table.resource.table(), table.seeds));
  }

  @Override
  public @Nullable Handler handlerFor(MethodDescriptor method) {
    return handlers.get(method);
  }

  @Override
  public @Nullable String describe(MethodDescriptor method) {
    CrudMethod binding = inference.bindings.get(method);
    String words = binding == null ? policyMethods.get(method) : binding.describe();
    return words == null ? null : "CRUD " + words;
  }

  @Override
  public boolean mayPass(MethodDescriptor method) {
    return !handlers.containsKey(method);
  }

  @Override
  public @Nullable String excuse(MethodDescriptor method) {
    String reason =
        mayPass(method) && !OperationsService.takes(method) ? inference.reason(method) : null;
    return reason == null ? null : "not CRUD: " + reason;
  }
}
