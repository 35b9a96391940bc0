package dev.understudy.message;

import dev.understudy.Internal;
import java.util.regex.Pattern;

/** What fields of a reply usually mean, by their names in snake_case. */
@Internal
public final class FieldHabits {
  /** Leads to the next page. */
  public static final Pattern NEXT_TOKEN =
      Pattern.compile(
          "(next_|end_)?(page_)?cursor|(next_)?page_token|next_(token|key|page|link|page_url)|(continuation|pagination)_token");

  /** A flag that says there is one. */
  public static final Pattern HAS_MORE =
      Pattern.compile("(has_)?more(_results|_pages)?|has_next(_page)?|(is_)?truncated");

  /** A successful reply would not have it. */
  public static final Pattern BAD_NEWS =
      Pattern.compile(
          "(partial_)?(err|errors?|failures?)(_(message|msg|code|details?|status))?|unreachable|(delete_time|deleted_at)");

  private FieldHabits() {}
}
