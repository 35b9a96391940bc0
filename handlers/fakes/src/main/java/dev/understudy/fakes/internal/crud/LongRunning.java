package dev.understudy.fakes.internal.crud;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.call.Call;
import dev.understudy.fakes.internal.convention.Annotations;
import dev.understudy.fakes.internal.convention.Identifiers;
import dev.understudy.fakes.internal.convention.Kinds;
import dev.understudy.fakes.internal.convention.Operations;
import dev.understudy.schema.Schema;
import io.grpc.Status;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/** Starts the long-running operations of AIP-151, which {@link OperationsService} then serves. */
public final class LongRunning {
  /** By a number below the limit, the name of the operation that is to make way for the next. */
  private static final String SLOTS = "operation-slots";

  private static final int MAX_KEPT = 10_000;

  private final Schema schema;
  private final Duration time;

  /** Each operation is pending for so long. */
  public LongRunning(Schema schema, Duration time) {
    this.schema = schema;
    this.time = time;
  }

  /** Answers a call with a made-up operation, which is given as it will be when done. */
  public void answer(Call call, DynamicMessage madeUp, String target) {
    DynamicMessage.Builder described = madeUp.toBuilder();
    // Real times would make a seeded reply differ from run to run.
    Instant began = time.isZero() ? null : Stamps.now();
    StoredOperation.changeMetadata(
        described,
        schema,
        (about, field) -> describe(about, field, call.method(), target, began, time));
    DynamicMessage finished = described.build();
    FieldDescriptor name = finished.getDescriptorForType().findFieldByName("name");
    Transaction transaction = new Transaction(call.state(), call.workers());
    var unused =
        keep(
                transaction,
                List.of(),
                // With a seed, equal requests get equal names, but each is pending on its own.
                number ->
                    time.isZero()
                        ? finished
                        : finished.toBuilder()
                            .setField(name, finished.getField(name) + "-" + number)
                            .build())
            .thenCompose(shown -> transaction.commit().thenApply(done -> shown))
            .whenComplete(
                (shown, failure) ->
                    call.execute(
                        () -> {
                          // One that is done already is of use to its client even if state cannot
                          // keep it.
                          if (failure != null && !time.isZero()) {
                            call.fail(failure);
                          } else {
                            call.send(failure == null ? shown : finished);
                            call.close(Status.OK);
                          }
                        }));
  }

  /** Starts those of one method. */
  final class Starter {
    private final MethodDescriptor method;
    private final @Nullable Descriptor metadata;

    private final List<String> below;

    Starter(MethodDescriptor method, List<String> below) {
      this.below = below;
      this.method = method;
      this.metadata = Annotations.operationMetadata(schema, method);
    }

    /** Gives the first sight of an operation for the changes that a transaction has made. */
    CompletableFuture<DynamicMessage> start(
        Transaction transaction, DynamicMessage result, String target, boolean onlyValidating) {
      Function<String, DynamicMessage> named =
          name ->
              Operations.done(
                  method.getOutputType(),
                  name,
                  result,
                  metadata == null
                      ? null
                      : metadata(metadata, target, onlyValidating ? Duration.ZERO : time));
      return onlyValidating
          ? CompletableFuture.completedFuture(named.apply(""))
          : keep(
              transaction,
              below,
              number -> named.apply(Operations.name(target, "operation-" + number)));
    }

    private DynamicMessage metadata(Descriptor type, String target, Duration takes) {
      Instant now = Stamps.now();
      DynamicMessage.Builder about = DynamicMessage.newBuilder(type);
      type.getFields().forEach(field -> describe(about, field, method, target, now, takes));
      return about.buildPartial();
    }
  }

  /** Fills one of the usual fields of a finished operation's metadata. */
  private static void describe(
      DynamicMessage.Builder about,
      FieldDescriptor field,
      MethodDescriptor method,
      String target,
      @Nullable Instant began,
      Duration takes) {
    String name = Identifiers.of(field);
    if (began != null
        && Kinds.isTime(field)
        && name.matches("(create|start|submit|request)_time")) {
      about.setField(field, Kinds.time(field, began));
    } else if (began != null
        && Kinds.isTime(field)
        && StoredOperation.END.matcher(name).matches()) {
      about.setField(field, Kinds.time(field, began.plus(takes)));
    } else if (Kinds.isInteger(field) && StoredOperation.PROGRESS.matcher(name).matches()) {
      about.setField(field, Kinds.integer(field, 100));
    } else if (Kinds.isText(field)) {
      switch (name) {
        case "target", "resource", "resource_name" -> about.setField(field, target);
        case "verb" -> about.setField(field, Identifiers.words(method.getName()).get(0));
        case "api_version" ->
            about.setField(field, method.getFile().getPackage().replaceFirst(".*\\.", ""));
        default -> {}
      }
    }
    StoredOperation.setState(about, field, "SUCCEEDED|SUCCESS(FUL)?|DONE|COMPLETED?|FINISHED");
  }

  private CompletableFuture<DynamicMessage> keep(
      Transaction transaction, List<String> below, LongFunction<DynamicMessage> numbered) {
    // An id that was handed out is not handed out again, even if its record is taken back.
    List<Transaction.Undo> undo =
        time.isZero()
            ? List.of()
            : transaction.changes().stream()
                .filter(change -> !change.table().equals(Table.COUNTERS))
                .toList();
    return transaction
        .draw(Table.COUNTERS, StoredOperation.TABLE)
        .thenCompose(
            number -> {
              DynamicMessage finished = numbered.apply(number);
              String name =
                  (String)
                      finished.getField(finished.getDescriptorForType().findFieldByName("name"));
              String slot = Long.toString(number % MAX_KEPT);
              StoredOperation stored =
                  new StoredOperation(
                      time.isZero() ? 0 : System.currentTimeMillis() + time.toMillis(),
                      finished.toByteString(),
                      undo,
                      below);
              return transaction
                  .read(SLOTS, slot)
                  .thenApply(
                      oldest -> {
                        if (oldest != null) {
                          transaction.write(StoredOperation.TABLE, oldest, null);
                        }
                        transaction.write(SLOTS, slot, name);
                        transaction.write(StoredOperation.TABLE, name, stored.toJson());
                        return time.isZero() ? finished : stored.pending(schema);
                      });
            });
  }
}
