package dev.understudy.testkit;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.understudy.call.MetadataValues;
import dev.understudy.contract.ContractCheck;
import dev.understudy.contract.ContractCheck.Finding;
import dev.understudy.contract.ContractCheck.State;
import dev.understudy.contract.Contracts;
import dev.understudy.settings.UsageException;
import io.grpc.Channel;
import io.grpc.Metadata;
import io.grpc.StatusRuntimeException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.DynamicTest;

/**
 * Checks that a real service still answers as some stubs say. Not safe for use from several
 * threads.
 *
 * <pre>{@code
 * @TestFactory
 * Stream<DynamicTest> keepsItsConsumersContracts() {
 *   return Understudy.builder().protos("src/main/proto").stubs("consumers").contract(channel).tests();
 * }
 * }</pre>
 */
public final class Contract {
  private final Contracts stubs;
  private final Channel channel;
  private final List<String> ignored = new ArrayList<>();
  private final Metadata metadata = new Metadata();
  private Duration deadline = Contracts.Options.USUAL_DEADLINE;
  private boolean allowWrites;
  private boolean shape;

  Contract(Contracts stubs, Channel channel) {
    this.stubs = stubs;
    this.channel = channel;
  }

  /** Also calls methods that may write, and plays scenarios and sequences. */
  public Contract allowWrites() {
    allowWrites = true;
    return this;
  }

  /** Asks only that the same fields are set. */
  public Contract shape() {
    shape = true;
    return this;
  }

  /** Leaves some fields of every reply out, by paths such as {@code items.id}. */
  public Contract ignore(String... fields) {
    ignored.addAll(List.of(fields));
    return this;
  }

  /** Sends this with every call. */
  public Contract metadata(String name, String value) {
    MetadataValues.add(metadata, name, value);
    return this;
  }

  /** The limit for each call. The default is 30 seconds. */
  public Contract deadline(Duration limit) {
    deadline = requireNonNull(limit, "limit");
    return this;
  }

  /**
   * A test of the schemas, and one for each stub; one that is not played is aborted, with the
   * reason. The calls are all made now, in their order.
   *
   * @throws AssertionError if the service cannot be reached, or no stub could be checked
   */
  public Stream<DynamicTest> tests() {
    return run().entrySet().stream()
        .map(
            check ->
                DynamicTest.dynamicTest(
                    check.getKey().title(),
                    () -> {
                      Finding finding = check.getValue();
                      Assumptions.assumeTrue(finding.state() != State.SKIPPED, finding.text());
                      if (finding.state() == State.FAILED) {
                        throw new AssertionError(describe(check));
                      }
                    }));
  }

  /**
   * Runs every check, with no need of JUnit.
   *
   * @throws AssertionError with all that fail, or as {@link #tests} does
   */
  public void verify() {
    String failures =
        run().entrySet().stream()
            .filter(check -> check.getValue().state() == State.FAILED)
            .map(Contract::describe)
            .collect(joining());
    if (!failures.isEmpty()) {
      throw new AssertionError(failures);
    }
  }

  private Map<ContractCheck, Finding> run() {
    Map<ContractCheck, Finding> findings = new LinkedHashMap<>();
    try {
      stubs
          .against(
              channel,
              new Contracts.Options(
                  allowWrites,
                  shape,
                  List.copyOf(ignored),
                  MetadataValues.toMap(metadata),
                  deadline,
                  false))
          .forEach(check -> findings.put(check, check.run().get()));
    } catch (StatusRuntimeException e) {
      throw new AssertionError(
          "cannot reach the service at " + channel.authority() + ": " + e.getMessage(), e);
    } catch (UsageException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
    if (findings.entrySet().stream()
        .noneMatch(
            check -> check.getKey().isOfAStub() && check.getValue().state() != State.SKIPPED)) {
      throw new AssertionError(
          "no stub was checked\n"
              + findings.entrySet().stream()
                  .filter(check -> check.getValue().state() != State.PASSED)
                  .limit(20)
                  .map(Contract::describe)
                  .collect(joining()));
    }
    return findings;
  }

  private static String describe(Map.Entry<ContractCheck, Finding> check) {
    return check.getKey().title() + "\n" + check.getValue().text().indent(2);
  }
}
