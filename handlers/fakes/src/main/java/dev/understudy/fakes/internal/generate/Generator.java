package dev.understudy.fakes.internal.generate;

import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.schema.Schema;
import org.jspecify.annotations.Nullable;

/** Makes up the replies of one schema's methods. Safe from any thread. */
public final class Generator {
  private final Plans plans;
  private final @Nullable Long seed;

  /** With no seed, every reply is different. */
  public Generator(Schema schema, @Nullable Long seed) {
    this.plans = new Plans(schema);
    this.seed = seed;
  }

  public Schema schema() {
    return plans.schema;
  }

  /**
   * Gets ready for a method. This loads libraries and compiles rules, so it is slow.
   *
   * @throws InvalidInputException if a rule does not compile
   */
  public ReplyGenerator prepare(MethodDescriptor method) {
    return new ReplyGenerator(plans, method, seed);
  }
}
