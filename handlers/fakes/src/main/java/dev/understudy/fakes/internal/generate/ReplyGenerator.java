package dev.understudy.fakes.internal.generate;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.fakes.internal.convention.Annotations;
import dev.understudy.fakes.internal.convention.Identifiers;
import dev.understudy.fakes.internal.convention.Kinds;
import dev.understudy.fakes.internal.convention.Operations;
import dev.understudy.fakes.internal.convention.PageRequest;
import dev.understudy.fakes.internal.value.Draw;
import dev.understudy.fakes.internal.value.Maker;
import dev.understudy.fakes.internal.value.Makers;
import dev.understudy.fakes.internal.value.Unsatisfiable;
import dev.understudy.schema.Schema;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Makes up the replies of one method. Safe from any thread, and never blocks. */
public final class ReplyGenerator {
  /** About how many values a reply has, if its type offers that many. */
  private static final int ROOM = 500;

  private static final Pattern LISTING = Pattern.compile("(list|search|get_all|find_all)(_.*)?");

  private final Plans plans;
  private final MethodDescriptor method;
  private final String name;
  private final @Nullable Long seed;
  private final PageRequest paging;
  private final boolean isPaged;
  private final @Nullable FieldDescriptor parent;
  private final @Nullable Descriptor result;
  private final @Nullable Descriptor metadata;
  private final @Nullable ListAnswers answers;

  ReplyGenerator(Plans plans, MethodDescriptor method, @Nullable Long seed) {
    this.plans = plans;
    this.method = method;
    this.seed = seed;
    name = Identifiers.of(method);
    Descriptor output = method.getOutputType();
    paging = PageRequest.of(method.getInputType());
    isPaged = !paging.fields().isEmpty() || LISTING.matcher(name).matches();
    parent = Identifiers.field(method.getInputType(), Kinds::isText, "parent");
    Descriptor declared = Annotations.operationResult(plans.schema, method);
    result =
        declared == null && output.getFullName().equals(Annotations.OPERATION)
            ? plans.schema.findMessage("google.protobuf.Empty")
            : declared;
    metadata = Annotations.operationMetadata(plans.schema, method);
    Stream.of(output, result, metadata).filter(Objects::nonNull).forEach(plans::prepare);
    answers =
        isPaged
            ? null
            : new ListAnswers(
                name, method.getInputType(), plans.of(result != null ? result : output));
    try {
      // A rehearsal, so that the classes it takes are not loaded on a transport thread.
      make(null, 0, null);
    } catch (StatusRuntimeException e) {
      // Each call will say so itself; a stub may yet supply what could not be made.
    }
  }

  /**
   * One reply.
   *
   * @param variation with a seed, tells apart the replies to equal requests, as in a stream
   * @throws StatusRuntimeException {@code INTERNAL} if no valid reply was found
   */
  public DynamicMessage make(
      @Nullable DynamicMessage request, long variation, @Nullable Given given) {
    DynamicMessage asked =
        request != null ? request : DynamicMessage.getDefaultInstance(method.getInputType());
    Draw draw =
        new Draw(
            chance(asked, variation),
            seed != null,
            parent == null ? "" : (String) asked.getField(parent));
    Filling filling = new Filling(plans, draw);
    Echo echo = request == null ? null : new Echo(request, name, answers);
    try {
      if (result != null && given == null) {
        return operation(filling, result, echo, asked);
      }
      return whole(
          filling,
          method.getOutputType(),
          echo,
          isPaged ? FakePage.askedBy(asked, paging) : null,
          given);
    } catch (Unsatisfiable e) {
      throw Status.INTERNAL
          .withDescription(
              "cannot make up a reply to "
                  + Schema.nameOf(method)
                  + ": "
                  + e.getMessage()
                  + "; write a stub that gives that field, with \"fake: true\" for the rest")
          .asRuntimeException();
    }
  }

  /** The name of the resource that a request is about, or empty. */
  public String subjectOf(@Nullable DynamicMessage request) {
    FieldDescriptor subject =
        Identifiers.field(method.getInputType(), Kinds::isText, "parent", "name");
    return subject == null || request == null ? "" : (String) request.getField(subject);
  }

  /** How many replies a response stream has. */
  public int streamLength(DynamicMessage request) {
    int usual = 3 + Math.floorMod(chance(request, -1), 3);
    return isPaged ? FakePage.askedBy(request, paging).items() : usual;
  }

  private long chance(DynamicMessage request, long variation) {
    if (seed == null) {
      return ThreadLocalRandom.current().nextLong();
    }
    long ofMethod = Fingerprint.mix(seed, method.getFullName().hashCode());
    return Fingerprint.mix(Fingerprint.mix(ofMethod, Fingerprint.of(request)), variation);
  }

  private DynamicMessage whole(
      Filling filling,
      Descriptor type,
      @Nullable Echo echo,
      @Nullable FakePage page,
      @Nullable Given given) {
    Maker special = Makers.ofWhole(type);
    return special != null
        ? (DynamicMessage) special.make(filling.draw)
        : filling.message(new Place(null, type, 0, ROOM, echo, page), given);
  }

  /** An operation as it is when done. */
  private DynamicMessage operation(
      Filling filling, Descriptor resultType, @Nullable Echo echo, DynamicMessage request) {
    String id = Long.toHexString(filling.draw.between(1L << 44, 1L << 48));
    return Operations.done(
        method.getOutputType(),
        Operations.name(subjectOf(request), id),
        whole(filling, resultType, echo, null, null),
        metadata == null ? null : whole(filling, metadata, null, null, null));
  }
}
