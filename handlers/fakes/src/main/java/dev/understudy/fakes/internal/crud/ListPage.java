package dev.understudy.fakes.internal.crud;

import com.google.protobuf.DynamicMessage;
import dev.understudy.fakes.internal.convention.Kinds;
import dev.understudy.fakes.internal.convention.NestedField;
import dev.understudy.fakes.internal.convention.PageRequest;
import dev.understudy.fakes.internal.generate.Fingerprint;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The part of a list that a request asks for.
 *
 * @param size the most that a page has
 * @param nextToken null on the last page
 */
record ListPage(List<String> keys, long size, @Nullable String nextToken) {
  /** The default page size too, where a client is able to ask for the next page. */
  private static final int MAX_PAGE_SIZE = 1000;

  /** {@code table} keeps one list's tokens from being taken for another's. */
  static ListPage of(
      List<String> all,
      PageRequest paging,
      DynamicMessage request,
      boolean givesTokens,
      String table) {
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
    long skipped =
        paging.skippedIn(request, size)
            + (token.isEmpty() ? 0 : PageToken.position(token, all, query));
    int start = (int) Math.min(all.size(), skipped);
    int end = (int) Math.min(all.size(), start + size);
    return new ListPage(
        all.subList(start, end), size, end < all.size() ? PageToken.before(all, end, query) : null);
  }
}
