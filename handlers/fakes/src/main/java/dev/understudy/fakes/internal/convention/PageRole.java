package dev.understudy.fakes.internal.convention;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.FieldDescriptor;
import dev.understudy.message.FieldHabits;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a field of a reply says about paging. */
public enum PageRole {
  NEXT_TOKEN(FieldHabits.NEXT_TOKEN.pattern()),
  HAS_MORE(FieldHabits.HAS_MORE.pattern()),
  IS_LAST("(is_)?last_page|is_last"),
  TOTAL("total(_size|_count|_items|_results|_records|_elements)?|count"),
  PAGES("total_pages|page_count");

  private final Pattern names;

  PageRole(String names) {
    this.names = Pattern.compile(names);
  }

  /** The role that a field's name and type suggest, if any. */
  public static @Nullable PageRole of(FieldDescriptor field) {
    String name = Identifiers.of(field);
    return Stream.of(values())
        .filter(
            role ->
                role.names.matcher(name).matches()
                    && !field.isRepeated()
                    && role.fits(Kinds.unwrapped(field)))
        .findFirst()
        .orElse(null);
  }

  /**
   * The value of such a field on one page, or null to leave it unset.
   *
   * @param nextToken null on the last page
   */
  public @Nullable Object value(
      FieldDescriptor field, long total, long pageSize, @Nullable String nextToken) {
    FieldDescriptor plain = Kinds.unwrapped(field);
    Object value =
        switch (this) {
          case NEXT_TOKEN ->
              nextToken == null || !Kinds.isToken(plain)
                  ? null
                  : Kinds.isText(plain) ? nextToken : ByteString.copyFromUtf8(nextToken);
          case HAS_MORE -> nextToken != null;
          case IS_LAST -> nextToken == null;
          case TOTAL -> Kinds.integer(plain, total);
          case PAGES -> Kinds.integer(plain, (total + pageSize - 1) / pageSize);
        };
    return value == null ? null : Kinds.wrapped(field, value);
  }

  private boolean fits(FieldDescriptor field) {
    return switch (this) {
      case NEXT_TOKEN -> !Kinds.isFlag(field);
      case HAS_MORE, IS_LAST -> Kinds.isFlag(field);
      case TOTAL, PAGES -> Kinds.isInteger(field);
    };
  }
}
