package dev.understudy.fakes.internal.crud;

import com.google.common.collect.Lists;
import com.google.common.hash.Hashing;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Marks a place in a list by the keys on either side of it, not by a position, so that records
 * created or deleted between pages cause no others to be skipped or repeated.
 *
 * @param earlier hashes of the keys before it
 * @param reachesStart whether those are all that were before it
 * @param later hashes of the keys after it
 * @param hint where the first of those was in its table, or 0
 */
record PageToken(List<Long> earlier, boolean reachesStart, List<Long> later, long hint) {
  static final int NEIGHBOURS = 4;
  static final PageToken START = new PageToken(List.of(), true, List.of(), 0);

  private static final int REACHES_START = 1;
  private static final int HAS_HINT = 2;

  /** {@code query} stands for the rest of the request, which must be the same on each page. */
  static PageToken read(String text, long query) {
    ByteBuffer bytes = decode(text);
    if (bytes.remaining() < Integer.BYTES + 2 || bytes.getInt() != (int) query) {
      throw CrudStatuses.invalid("the page token is not one that was given for this list");
    }
    int earlier = bytes.get();
    int flags = bytes.get();
    long hint = (flags & HAS_HINT) != 0 && bytes.remaining() >= Long.BYTES ? bytes.getLong() : 0;
    List<Long> hashes = new ArrayList<>();
    while (bytes.remaining() >= Long.BYTES) {
      hashes.add(bytes.getLong());
    }
    int split = Math.max(0, Math.min(earlier, hashes.size()));
    return new PageToken(
        hashes.subList(0, split),
        (flags & REACHES_START) != 0,
        hashes.subList(split, hashes.size()),
        Math.max(0, hint));
  }

  String write(long query) {
    ByteBuffer bytes =
        ByteBuffer.allocate(Integer.BYTES + 2 + (1 + earlier.size() + later.size()) * Long.BYTES);
    bytes
        .putInt((int) query)
        .put((byte) earlier.size())
        .put((byte) (HAS_HINT | (reachesStart ? REACHES_START : 0)))
        .putLong(hint);
    earlier.forEach(bytes::putLong);
    later.forEach(bytes::putLong);
    return Base64.getUrlEncoder().withoutPadding().encodeToString(bytes.array());
  }

  /** The place before one of some keys, which begin at this place. */
  PageToken before(List<String> keys, int index, long hintOfKey) {
    List<Long> passed = new ArrayList<>(earlier);
    passed.addAll(hashes(keys.subList(Math.max(0, index - NEIGHBOURS), index)));
    return new PageToken(
        passed.subList(Math.max(0, passed.size() - NEIGHBOURS), passed.size()),
        reachesStart && earlier.size() + index <= NEIGHBOURS,
        hashes(keys.subList(index, Math.min(keys.size(), index + NEIGHBOURS))),
        hintOfKey);
  }

  /** Whether the first of some keys is the one that came next. */
  boolean isAtStartOf(List<String> keys) {
    return !keys.isEmpty() && !later.isEmpty() && hash(keys.get(0)) == later.get(0);
  }

  /** Where the place is now, in the whole list. */
  int positionIn(List<String> keys, boolean isSorted) {
    if (equals(START)) {
      return 0;
    }
    Map<Long, Integer> positions = new HashMap<>();
    keys.forEach(key -> positions.put(hash(key), positions.size()));
    Stream<Integer> signs =
        Stream.concat(
            later.stream().map(positions::get).filter(Objects::nonNull),
            Lists.reverse(earlier).stream()
                .map(positions::get)
                .filter(Objects::nonNull)
                .limit(1)
                .map(position -> position + 1));
    // In creation order a key can only move to the end, by being deleted and created again.
    Optional<Integer> found = isSorted ? signs.findFirst() : signs.min(Comparator.naturalOrder());
    if (found.isPresent()) {
      return found.get();
    }
    if (!reachesStart && !keys.isEmpty()) {
      throw CrudStatuses.invalid(
          "the page token has expired, as the records around it were deleted; list again");
    }
    return 0;
  }

  private static ByteBuffer decode(String token) {
    try {
      return ByteBuffer.wrap(Base64.getUrlDecoder().decode(token));
    } catch (IllegalArgumentException e) {
      return ByteBuffer.allocate(0);
    }
  }

  private static List<Long> hashes(List<String> keys) {
    return keys.stream().map(PageToken::hash).toList();
  }

  private static long hash(String key) {
    return Hashing.murmur3_128().hashUnencodedChars(key).asLong();
  }
}
