package dev.understudy.stubs.internal.match;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Narrows a list of patterns down to the few that can match a call, keeping their order.
 *
 * <p>Each pattern is filed under its rarest equality. Where that still leaves many together, they
 * are filed again under their next rarest. Patterns with no equality are always candidates.
 */
public final class PatternIndex {
  /** Up to this many patterns are quicker to try than to look up. */
  private static final int SCAN_SIZE = 4;

  private static final int MAX_LEVELS = 4;

  /** Up to this many patterns are all compared in search of the nearest. */
  private static final int COMPARE_ALL = 64;

  private static final int SAMPLES_PER_VALUE = 2;
  private static final int MAX_SAMPLES = 32;

  private final int size;
  private final Bucket root;
  private final PathTable<Tally> samples;

  /** Indexes patterns, in time proportional to their number. */
  public PatternIndex(List<CallPattern> patterns) {
    size = patterns.size();
    List<Filed> all = new ArrayList<>(size);
    for (int i = 0; i < size; i++) {
      all.add(new Filed(i, patterns.get(i).equalities()));
    }
    samples = tally(all);
    root = new Bucket();
    root.fill(all, samples, 0);
  }

  /** The patterns that may match. Every one that does is among them. */
  public Candidates candidates(Subject subject) {
    Candidates candidates = new Candidates();
    root.collect(subject, candidates);
    return candidates;
  }

  /** A bounded number of patterns that share something with the call, to find the nearest in. */
  public Collection<Integer> neighbours(Subject subject) {
    if (size <= COMPARE_ALL) {
      return IntStream.range(0, size).boxed().toList();
    }
    TreeSet<Integer> near = new TreeSet<>(List.of(0));
    Candidates candidates = candidates(subject);
    for (int i = candidates.after(-1);
        i >= 0 && near.size() < MAX_SAMPLES;
        i = candidates.after(i)) {
      near.add(i);
    }
    samples.find(
        subject,
        tally -> {
          for (int i = 0;
              i < Math.min(tally.count, SAMPLES_PER_VALUE) && near.size() < 2 * MAX_SAMPLES;
              i++) {
            near.add(tally.first[i]);
          }
        });
    return near;
  }

  /** Positions in the list of patterns. */
  public static final class Candidates {
    private final List<int[]> runs = new ArrayList<>(2);

    private Candidates() {}

    /** The first candidate after a position, or -1. Start with -1. */
    public int after(int position) {
      int best = -1;
      for (int[] run : runs) {
        int found = Arrays.binarySearch(run, position + 1);
        int at = found >= 0 ? found : -found - 1;
        if (at < run.length && (best < 0 || run[at] < best)) {
          best = run[at];
        }
      }
      return best;
    }
  }

  /** A pattern's position, and the equalities that it has not yet been filed under. */
  private record Filed(int position, List<Equality> equalities) {}

  /** How many patterns ask for one value at one path, and the first few that do. */
  private static final class Tally {
    final int[] first = new int[SAMPLES_PER_VALUE];
    int count;

    void add(int position) {
      if (count < first.length) {
        first[count] = position;
      }
      count++;
    }
  }

  private static PathTable<Tally> tally(List<Filed> patterns) {
    PathTable<Tally> tallies = new PathTable<>();
    for (Filed pattern : patterns) {
      for (Equality equality : pattern.equalities()) {
        Map<Object, Tally> byValue = tallies.at(equality.path());
        equality
            .values()
            .forEach(
                value ->
                    byValue.computeIfAbsent(value, unused -> new Tally()).add(pattern.position()));
      }
    }
    return tallies;
  }

  private static final class Bucket {
    private int[] always = {};
    private @Nullable PathTable<Bucket> filed;

    void fill(List<Filed> patterns, @Nullable PathTable<Tally> known, int level) {
      if (patterns.size() <= SCAN_SIZE || level == MAX_LEVELS) {
        always = patterns.stream().mapToInt(Filed::position).toArray();
        return;
      }
      PathTable<Tally> tallies = known != null ? known : tally(patterns);
      PathTable<Bucket> table = new PathTable<>();
      IdentityHashMap<Bucket, List<Filed>> contents = new IdentityHashMap<>();
      IntStream.Builder unfiled = IntStream.builder();
      for (Filed pattern : patterns) {
        Equality rarest = rarest(pattern.equalities(), tallies);
        if (rarest == null) {
          unfiled.add(pattern.position());
          continue;
        }
        List<Equality> rest = new ArrayList<>(pattern.equalities());
        rest.remove(rarest);
        // Filing under a second $in would multiply the entries.
        rest.removeIf(other -> rarest.values().size() > 1 && other.values().size() > 1);
        Map<Object, Bucket> byValue = table.at(rarest.path());
        for (Object value : rarest.values()) {
          Bucket bucket = byValue.computeIfAbsent(value, unused -> new Bucket());
          contents
              .computeIfAbsent(bucket, unused -> new ArrayList<>(1))
              .add(new Filed(pattern.position(), rest));
        }
      }
      always = unfiled.build().toArray();
      filed = contents.isEmpty() ? null : table;
      contents.forEach((bucket, inside) -> bucket.fill(inside, null, level + 1));
    }

    void collect(Subject subject, Candidates candidates) {
      if (always.length > 0) {
        candidates.runs.add(always);
      }
      if (filed != null) {
        // A list may hold one value many times, and each bucket is wanted once.
        Set<Bucket> reached = new HashSet<>(4);
        filed.find(subject, reached::add);
        reached.forEach(bucket -> bucket.collect(subject, candidates));
      }
    }

    private static @Nullable Equality rarest(List<Equality> equalities, PathTable<Tally> tallies) {
      Equality rarest = null;
      long fewest = Long.MAX_VALUE;
      for (Equality equality : equalities) {
        Map<Object, Tally> byValue = tallies.at(equality.path());
        long sharing =
            equality.values().stream()
                .mapToLong(value -> requireNonNull(byValue.get(value)).count)
                .sum();
        if (sharing < fewest) {
          rarest = equality;
          fewest = sharing;
        }
      }
      return rarest;
    }
  }
}
