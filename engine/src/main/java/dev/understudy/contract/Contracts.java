package dev.understudy.contract;

import dev.understudy.input.Position;
import io.grpc.Channel;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A load's stubs, as claims about a real service. The stubs feature offers it. */
public interface Contracts {
  /**
   * One check of the schemas, then one for each stub, in the order to run them. Nothing is called
   * yet.
   *
   * @throws UsageException if a field to ignore is in no reply
   */
  List<ContractCheck> against(Channel channel, Options options);

  /**
   * How to check.
   *
   * @param shape whether to ask only that the same fields are set
   * @param ignored paths of fields in replies
   * @param readsAll whether to read a stream on, once it has more than was expected
   */
  record Options(
      boolean allowWrites,
      boolean shape,
      List<String> ignored,
      Map<String, List<String>> metadata,
      Duration deadline,
      boolean readsAll) {
    /** For each call. */
    public static final Duration USUAL_DEADLINE = Duration.ofSeconds(30);
  }

  /** Brings recordings up to date. The proxy feature offers it. */
  interface Updater {
    /** Rewrites the recording that a stub is in. Gives why it does not, or null if it has. */
    @Nullable String update(Position stub, ObservedCall call) throws IOException;
  }
}
