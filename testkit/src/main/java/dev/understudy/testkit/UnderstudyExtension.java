package dev.understudy.testkit;

import dev.understudy.document.Nodes;
import dev.understudy.stubs.verify.Verdict;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolutionException;
import org.junit.jupiter.api.extension.ParameterResolver;

/**
 * An {@link Understudy} that JUnit 5 or 6 starts, resets and closes.
 *
 * <pre>
 * &#64;RegisterExtension
 * static UnderstudyExtension server = Understudy.builder().protos("src/main/proto").extension();
 * </pre>
 *
 * <p>In a static field, one server serves the class; in an instance field, each test gets its own.
 * It starts earlier if it is used earlier. Every test begins with an empty journal and state, and
 * with the stubs from files and from {@code @BeforeAll} methods.
 *
 * <p>A test that runs in parallel with others takes a parameter of type {@code Understudy} and uses
 * that instead of the field. It is a {@linkplain #scope() scope} of the test's own, the same in its
 * {@code @BeforeEach} and {@code @AfterEach} methods.
 *
 * <p>A test fails if it leaves a {@link Verifying} without a count, or if an assertion fails in a
 * lambda or a handler. A test that fails has its likely causes added as suppressed exceptions:
 * those, what else lambdas threw, and its unmatched calls.
 */
public final class UnderstudyExtension extends Understudy
    implements BeforeAllCallback,
        AfterAllCallback,
        BeforeEachCallback,
        AfterEachCallback,
        ParameterResolver {
  private final Supplier<Scope> start;
  private final boolean ownsServer;

  // Guarded by this. Both maps are by JUnit's unique id.
  private final Map<String, Set<String>> stubsBeforeClass = new HashMap<>();
  private final Map<String, Optional<Scope>> runningTests = new HashMap<>();
  private Set<String> stubsBeforeTests = Set.of();
  private @Nullable Scope current;

  private UnderstudyExtension(Supplier<Scope> start, boolean ownsServer) {
    super(null);
    this.start = start;
    this.ownsServer = ownsServer;
  }

  static UnderstudyExtension owning(Supplier<Scope> start) {
    return new UnderstudyExtension(start, true);
  }

  static UnderstudyExtension borrowing(Scope scope) {
    return new UnderstudyExtension(() -> scope, false);
  }

  @Override
  public synchronized void beforeAll(ExtensionContext context) {
    stubsBeforeClass.put(context.getUniqueId(), addedStubs());
  }

  @Override
  public synchronized void beforeEach(ExtensionContext context) {
    if (runningTests.isEmpty()) {
      if (ownsServer && view().isClosed()) {
        current = null;
      }
      stubsBeforeTests = addedStubs();
      view().resetKeeping(true);
      view().outlivesTest = !ownsServer || !stubsBeforeClass.isEmpty();
      view().tests.incrementAndGet();
    }
    runningTests.put(context.getUniqueId(), Optional.empty());
  }

  @Override
  public synchronized void afterEach(ExtensionContext context) {
    Optional<Scope> own = runningTests.remove(context.getUniqueId());
    if (own == null) {
      // An earlier extension failed, so this one never began.
      return;
    }
    Set<Scope> scopes = new LinkedHashSet<>(own.stream().toList());
    if (runningTests.isEmpty()) {
      view().tests.decrementAndGet();
      scopes.addAll(view().withIdleChildren());
    }
    try {
      conclude(scopes, context.getExecutionException().orElse(null));
    } finally {
      own.ifPresent(Scope::close);
      tidy(stubsBeforeTests);
    }
  }

  @Override
  public synchronized void afterAll(ExtensionContext context) {
    Set<String> earlier = stubsBeforeClass.remove(context.getUniqueId());
    if (earlier == null) {
      return;
    }
    // A class that runs beside this one may have added stubs of its own since.
    if (stubsBeforeClass.keySet().stream()
        .allMatch(other -> context.getUniqueId().startsWith(other + "/"))) {
      Scope running = current;
      tidy(earlier);
      if (running != null && runningTests.isEmpty()) {
        running.conclude();
      }
    }
  }

  @Override
  public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
    return parameter.getParameter().getType() == Understudy.class;
  }

  @Override
  public synchronized Understudy resolveParameter(
      ParameterContext parameter, ExtensionContext context) {
    Optional<Scope> own = runningTests.get(context.getUniqueId());
    if (own == null) {
      throw new ParameterResolutionException(
          "only a test, and its @BeforeEach and @AfterEach methods, can take a scope; use the extension's field here");
    }
    Scope scope = own.orElseGet(() -> view().openFresh());
    runningTests.put(context.getUniqueId(), Optional.of(scope));
    return new Understudy(scope);
  }

  /**
   * Inside a test, takes the server down until that test ends: the next finds it on the same port,
   * with its lasting stubs. Anywhere else, stops it.
   */
  @Override
  public void close() {
    Scope running;
    synchronized (this) {
      running = current;
    }
    if (running != null) {
      running.closeForUser();
    }
  }

  @Override
  synchronized Scope view() {
    if (current == null) {
      current = start.get();
    }
    return current;
  }

  @Override
  synchronized Scope ownView() {
    if (runningTests.size() > 1) {
      throw new IllegalStateException(
          "tests are running in parallel, and would see each other's stubs and calls; give the test a parameter of type Understudy, and use that");
    }
    return view();
  }

  /** Adds the likely causes to a test's failure, or fails a test that only seemed to pass. */
  private static void conclude(Set<Scope> scopes, @Nullable Throwable failure) {
    LooseEnds all = new LooseEnds();
    scopes.forEach(Scope::warnOfHiddenStubs);
    scopes.forEach(scope -> all.adopt(scope.looseEnds));
    if (failure != null) {
      all.explain(failure);
      scopes.forEach(scope -> addUnmatchedCalls(scope, failure));
      return;
    }
    AssertionError unseen = all.conclude();
    if (unseen != null) {
      throw unseen;
    }
  }

  private static void addUnmatchedCalls(Scope scope, Throwable failure) {
    Verdict verdict =
        scope.control.verify(scope.name, Nodes.from(Map.of("noUnmatchedCalls", true)));
    int list = verdict.message().indexOf("unmatched calls:");
    if (list >= 0 && !verdict.message().equals(failure.getMessage())) {
      failure.addSuppressed(LooseEnds.clue(verdict.message().substring(list)));
    }
    verdict.warnings().forEach(warning -> failure.addSuppressed(LooseEnds.clue(warning)));
  }

  private Set<String> addedStubs() {
    return Set.copyOf(view().control.addedStubs(view().name));
  }

  private void tidy(Set<String> stubsToKeep) {
    Scope running = current;
    if (running == null || !runningTests.isEmpty()) {
      return;
    }
    if (running.isClosed() || (ownsServer && stubsBeforeClass.isEmpty())) {
      current = null;
      running.close();
    } else {
      running.reset(stubsToKeep);
    }
  }
}
