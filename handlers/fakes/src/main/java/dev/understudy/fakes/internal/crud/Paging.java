package dev.understudy.fakes.internal.crud;

import com.google.common.primitives.Ints;
import com.google.protobuf.DynamicMessage;
import dev.understudy.fakes.internal.convention.Kinds;
import dev.understudy.fakes.internal.convention.NestedField;
import dev.understudy.fakes.internal.convention.PageRequest;
import dev.understudy.fakes.internal.generate.Fingerprint;
import java.util.List;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * The part of a list that a request asks for.
 *
 * @param size the most that a page has
 * @param skipped how many to pass over after the token's place
 */
record Paging(PageToken token, long skipped, long size, long query) {
  /** The default page size too, where a client is able to ask for the next page. */
  private static final int MAX_PAGE_SIZE = 1000;

  /** {@code nextToken} is null on the last page. */
  record Page(List<String> keys, @Nullable String nextToken) {}

  /** {@code table} keeps one list's tokens from being taken for another's. */
  static Paging of(PageRequest paging, DynamicMessage request, boolean givesTokens, String table) {
    DynamicMessage.Builder rest = request.toBuilder();
    for (NestedField path : paging.fields()) {
      if (path.get(request) instanceof Number number
          && Kinds.wholeNumber(path.last(), number).signum() < 0) {
        throw CrudStatuses.invalid(path + " is " + number + "; use zero or more");
      }
      rest.clearField(path.fields().get(0));
    }
    long query = Fingerprint.mix(table.hashCode(), Fingerprint.of(rest.buildPartial()));
    long size = paging.sizeIn(request) > 0 ? paging.sizeIn(request) : Integer.MAX_VALUE;
    if (paging.token() != null && givesTokens) {
      size = Math.min(size, MAX_PAGE_SIZE);
    }
    String token = paging.tokenIn(request);
    return new Paging(
        token.isEmpty() ? PageToken.START : PageToken.read(token, query),
        paging.skippedIn(request, size),
        size,
        query);
  }

  /** How many keys from the token's place on are enough to make the page and the next token. */
  int reach() {
    return Ints.saturatedCast(skipped + size + PageToken.NEIGHBOURS);
  }

  /** The page of keys that begin at the list's start. */
  Page within(List<String> keys, boolean isSorted, ToLongFunction<String> hints) {
    return cut(PageToken.START, keys, token.positionIn(keys, isSorted) + skipped, hints);
  }

  /** The page of keys that begin at the token's place. */
  Page resumed(List<String> keys, ToLongFunction<String> hints) {
    return cut(token, keys, skipped, hints);
  }

  private Page cut(PageToken first, List<String> keys, long from, ToLongFunction<String> hints) {
    int start = (int) Math.min(keys.size(), from);
    int end = (int) Math.min(keys.size(), start + size);
    return new Page(
        keys.subList(start, end),
        end < keys.size()
            ? first.before(keys, end, hints.applyAsLong(keys.get(end))).write(query)
            : null);
  }
}
