package dev.understudy.fakes.internal.crud;

import com.google.common.hash.Hashing;
import java.nio.ByteBuffer;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Marks a place in a list by the keys on either side of it, not by a position, so that records
 * created or deleted between pages cause no others to be skipped or repeated.
 */
final class PageToken {
  private static final int NEIGHBOURS = 4;

  private PageToken() {}

  /**
   * The token for the place before a key.
   *
   * @param query stands for the rest of the request, which must be the same on each page
   */
  static String before(List<String> keys, int index, long query) {
    int from = Math.max(0, index - NEIGHBOURS);
    int to = Math.min(keys.size(), index + NEIGHBOURS);
    ByteBuffer bytes = ByteBuffer.allocate(Integer.BYTES + 2 + (to - from) * Long.BYTES);
    bytes.putInt((int) query).put((byte) (index - from)).put((byte) (from == 0 ? 1 : 0));
    keys.subList(from, to).forEach(key -> bytes.putLong(hash(key)));
    return Base64.getUrlEncoder().withoutPadding().encodeToString(bytes.array());
  }

  /** Where the place is now. */
  static int position(String token, List<String> keys, long query) {
    ByteBuffer bytes = decode(token);
    if (bytes.remaining() < Integer.BYTES + 2 || bytes.getInt() != (int) query) {
      throw CrudStatuses.invalid("the page token is not one that was given for this list");
    }
    int earlier = bytes.get();
    boolean reachesStart = bytes.get() == 1;
    Map<Long, Integer> positions = new HashMap<>();
    keys.forEach(key -> positions.put(hash(key), positions.size()));
    int afterEarlier = -1;
    for (int i = 0; bytes.remaining() >= Long.BYTES; i++) {
      Integer position = positions.get(bytes.getLong());
      if (position != null && i >= earlier) {
        return position;
      }
      afterEarlier = position != null ? position + 1 : afterEarlier;
    }
    if (afterEarlier < 0 && !reachesStart && !keys.isEmpty()) {
      throw CrudStatuses.invalid(
          "the page token has expired, as the records around it were deleted; list again");
    }
    return Math.max(0, afterEarlier);
  }

  private static ByteBuffer decode(String token) {
    try {
      return ByteBuffer.wrap(Base64.getUrlDecoder().decode(token));
    } catch (IllegalArgumentException e) {
      return ByteBuffer.allocate(0);
    }
  }

  private static long hash(String key) {
    return Hashing.murmur3_128().hashUnencodedChars(key).asLong();
  }
}
