package dev.understudy.fakes.internal.crud;

import com.google.common.base.Strings;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import dev.understudy.call.Answerer;
import dev.understudy.call.Call;
import dev.understudy.call.Handler;
import dev.understudy.call.Payload;
import dev.understudy.fakes.internal.convention.Annotations;
import dev.understudy.fakes.internal.convention.NamePattern;
import dev.understudy.fakes.internal.convention.NestedField;
import dev.understudy.fakes.internal.convention.PageRequest;
import dev.understudy.fakes.internal.query.ListFilter;
import dev.understudy.routing.Responder;
import dev.understudy.schema.Schema;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Serves {@code google.longrunning.Operations}, and any other method that takes its requests. */
public final class OperationsService implements Responder {
  /** What to do about an operation that was not started here. */
  public enum Strangers {
    /** Leave it to a proxy, if there is one, and lists too. Another responder follows this. */
    COME_LATER,
    PASS,
    NOT_FOUND
  }

  private static final Pattern REQUEST =
      Pattern.compile("google\\.longrunning\\.(Get|List|Wait|Cancel|Delete)Operations?Request");
  private static final long POLL_MILLIS = 50;

  private final Schema schema;
  private final Strangers strangers;

  public OperationsService(Schema schema, Strangers strangers) {
    this.schema = schema;
    this.strangers = strangers;
  }

  /** Whether a method asks about operations, rather than starting one. */
  public static boolean takes(MethodDescriptor method) {
    return verbOf(method) != null;
  }

  @Override
  public @Nullable Handler handlerFor(MethodDescriptor method) {
    String verb = verbOf(method);
    if (verb == null || (verb.equals("list") && strangers == Strangers.COME_LATER)) {
      return null;
    }
    Answerer answerer = new Answerer("operations", verb);
    DynamicMessage empty = DynamicMessage.getDefaultInstance(method.getOutputType());
    CrudHandler handler =
        new CrudHandler(
            answerer,
            request -> false,
            (transaction, request) ->
                switch (verb) {
                  case "list" -> list(transaction, request, method.getOutputType());
                  case "cancel" ->
                      cancel(transaction, nameIn(request)).thenApply(unused -> List.of(empty));
                  case "delete" -> {
                    transaction.write(StoredOperation.TABLE, nameIn(request), null);
                    yield CompletableFuture.completedFuture(List.of(empty));
                  }
                  default ->
                      find(transaction, nameIn(request))
                          .thenApply(operation -> List.of(operation.shown(schema)));
                });
    return verb.equals("list")
        ? handler
        : call ->
            call.receive(
                request ->
                    await(
                        call,
                        request,
                        verb.equals("wait") ? endOfWait(request.message()) : 0,
                        handler,
                        answerer));
  }

  @Override
  public @Nullable String describe(MethodDescriptor method) {
    return strangers == Strangers.COME_LATER || !takes(method)
        ? null
        : verbOf(method) + " operations";
  }

  @Override
  public boolean mayPass(MethodDescriptor method) {
    return strangers == Strangers.COME_LATER
        || !takes(method)
        || (strangers == Strangers.PASS && !"list".equals(verbOf(method)));
  }

  /**
   * Answers once the operation is done, or the time is up. It looks often, as it may be cancelled.
   */
  private void await(
      Call call, Payload request, long until, CrudHandler handler, Answerer answerer) {
    String name = nameIn(request.message());
    var unused =
        call.state()
            .get(StoredOperation.TABLE, name)
            .whenComplete(
                (json, failure) ->
                    call.execute(
                        () -> {
                          if (failure != null) {
                            call.fail(failure);
                          } else if (json == null && strangers != Strangers.NOT_FOUND) {
                            call.pass(() -> null);
                          } else if (json == null) {
                            call.answeredBy(answerer);
                            call.close(notFound(name).getStatus());
                          } else {
                            long left =
                                Math.min(
                                    StoredOperation.parse(json).millisLeft(),
                                    until - System.currentTimeMillis());
                            if (left > 0) {
                              call.schedule(
                                  Duration.ofMillis(Math.min(left, POLL_MILLIS)),
                                  () -> await(call, request, until, handler, answerer));
                            } else {
                              handler.answer(call, request);
                            }
                          }
                        }));
  }

  /**
   * Cancelling is only an attempt: it fails, and the operation goes on, if others have built on its
   * work.
   */
  private CompletableFuture<?> cancel(Transaction transaction, String name) {
    return find(transaction, name)
        .thenCompose(
            operation -> {
              AtomicBoolean possible = new AtomicBoolean(operation.millisLeft() > 0);
              return Transaction.each(
                      operation.undo(),
                      change ->
                          transaction
                              .read(change.table(), change.key())
                              .thenAccept(
                                  now ->
                                      possible.compareAndSet(
                                          true, Objects.equals(now, change.after()))))
                  .thenCompose(
                      unused ->
                          Transaction.each(
                              operation.below(),
                              table ->
                                  transaction
                                      .scan(
                                          table,
                                          rows ->
                                              operation.undo().stream()
                                                  .noneMatch(
                                                      change ->
                                                          change.before() == null
                                                              && rows.keySet().stream()
                                                                  .anyMatch(
                                                                      key ->
                                                                          key.startsWith(
                                                                              change.key() + "/"))))
                                      .thenAccept(
                                          childless -> possible.compareAndSet(true, childless))))
                  .thenRun(
                      () -> {
                        if (possible.get()) {
                          operation
                              .undo()
                              .forEach(
                                  change ->
                                      transaction.write(
                                          change.table(), change.key(), change.before()));
                          transaction.write(
                              StoredOperation.TABLE, name, operation.cancelled(schema).toJson());
                        }
                      });
            });
  }

  private CompletableFuture<List<DynamicMessage>> list(
      Transaction transaction, DynamicMessage request, Descriptor reply) {
    FieldDescriptor list = reply.findFieldByName("operations");
    Predicate<Message> filter =
        ListFilter.parse(
            (String) request.getField(request.getDescriptorForType().findFieldByName("filter")),
            list.getMessageType());
    String owner = nameIn(request).replaceFirst("(^|/)operations$", "");
    return transaction.scan(
        StoredOperation.TABLE,
        rows -> {
          Map<String, DynamicMessage> found = new LinkedHashMap<>();
          rows.forEach(
              (name, json) -> {
                // An operation with no location could be anybody's.
                if (NamePattern.covers(owner, name) || name.startsWith("operations/")) {
                  Optional.of(StoredOperation.parse(json).shown(schema))
                      .filter(filter)
                      .ifPresent(operation -> found.put(name, operation));
                }
              });
          Paging.Page page =
              Paging.of(
                      PageRequest.of(request.getDescriptorForType()),
                      request,
                      true,
                      StoredOperation.TABLE)
                  .within(List.copyOf(found.keySet()), false, name -> 0);
          return List.of(
              DynamicMessage.newBuilder(reply)
                  .setField(list, page.keys().stream().map(found::get).toList())
                  .setField(
                      reply.findFieldByName("next_page_token"),
                      Strings.nullToEmpty(page.nextToken()))
                  .build());
        });
  }

  private static CompletableFuture<StoredOperation> find(Transaction transaction, String name) {
    return transaction
        .read(StoredOperation.TABLE, name)
        .thenApply(
            json ->
                StoredOperation.parse(Optional.ofNullable(json).orElseThrow(() -> notFound(name))));
  }

  private static long endOfWait(DynamicMessage request) {
    FieldDescriptor timeout = request.getDescriptorForType().findFieldByName("timeout");
    if (!request.hasField(timeout)) {
      return Long.MAX_VALUE;
    }
    Descriptor type = timeout.getMessageType();
    long seconds = (Long) NestedField.of(timeout, type.findFieldByNumber(1)).get(request);
    int nanos = (Integer) NestedField.of(timeout, type.findFieldByNumber(2)).get(request);
    return System.currentTimeMillis()
        + Math.max(0, Math.min(seconds, Integer.MAX_VALUE)) * 1000
        + nanos / 1_000_000;
  }

  private static StatusRuntimeException notFound(String name) {
    return CrudStatuses.of(
        Status.NOT_FOUND, "the operation " + CrudStatuses.quote(name) + " does not exist");
  }

  private static String nameIn(Message request) {
    return (String) request.getField(request.getDescriptorForType().findFieldByName("name"));
  }

  private static @Nullable String verbOf(MethodDescriptor method) {
    Matcher request = REQUEST.matcher(method.getInputType().getFullName());
    if (!request.matches() || method.isClientStreaming() || method.isServerStreaming()) {
      return null;
    }
    String verb = request.group(1).toLowerCase(Locale.ROOT);
    String reply =
        switch (verb) {
          case "get", "wait" -> Annotations.OPERATION;
          case "list" -> "google.longrunning.ListOperationsResponse";
          default -> "google.protobuf.Empty";
        };
    return method.getOutputType().getFullName().equals(reply) ? verb : null;
  }
}
