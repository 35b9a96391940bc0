package dev.understudy.fakes.internal.generate;

import com.google.protobuf.Message;
import dev.understudy.fakes.internal.convention.PageRequest;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One page of the made-up list that every listing method pretends to have.
 *
 * @param nextToken null on the last page
 */
record FakePage(int items, long size, @Nullable String nextToken) {
  static final int TOTAL = 5;

  private static final String TOKEN_PREFIX = "from-";
  private static final Pattern TOKEN = Pattern.compile(TOKEN_PREFIX + "\\d");

  static FakePage askedBy(Message request, PageRequest paging) {
    long size = paging.sizeIn(request) > 0 ? paging.sizeIn(request) : TOTAL;
    String token = paging.tokenIn(request);
    long start = paging.skippedIn(request, size);
    if (TOKEN.matcher(token).matches()) {
      start += Integer.parseInt(token.substring(TOKEN_PREFIX.length()));
    } else if (!token.isEmpty()) {
      // Someone else's token, such as a stub's, leads to the last page.
      start = Math.max(0, TOTAL - size);
    }
    long end = Math.min(TOTAL, start + size);
    // A client that has no way to ask for the next page must not be told of one.
    boolean more =
        end < TOTAL
            && (paging.token() != null || paging.offset() != null || paging.number() != null);
    return new FakePage((int) Math.max(0, end - start), size, more ? TOKEN_PREFIX + end : null);
  }
}
