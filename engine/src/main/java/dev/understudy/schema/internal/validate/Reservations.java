package dev.understudy.schema.internal.validate;

import dev.understudy.schema.internal.tree.Decl;
import dev.understudy.schema.internal.tree.MessageDecl;
import dev.understudy.schema.internal.tree.Range;
import dev.understudy.schema.internal.tree.Token;
import dev.understudy.schema.internal.tree.TypeDecl;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The numbers and names that a message or enum has set aside, checked as they are added. */
final class Reservations {
  private record Entry(Range range, String purpose) {}

  private final TypeDecl owner;
  private final NavigableMap<Integer, Entry> ranges = new TreeMap<>();
  private final Map<String, Token> names = new HashMap<>();

  Reservations(TypeDecl owner) {
    this.owner = owner;
    for (Range range : owner.reservedRanges) {
      add(owner instanceof MessageDecl message ? message.closed(range) : range, "reserved");
    }
    for (Token name : owner.reservedNames) {
      if (names.putIfAbsent(name.text(), name) != null) {
        owner.error(name, name.describe() + " is reserved twice; keep one");
      }
    }
  }

  void add(Range range, String purpose) {
    if (range.last() < range.first()) {
      owner.error(range.at(), "the range " + range + " ends before it starts; swap its ends");
      return;
    }
    Entry other = overlapping(range.first(), range.last());
    if (other == null) {
      ranges.put(range.first(), new Entry(range, purpose));
    } else {
      owner.error(
          range.at(),
          "%s overlaps %s, %s on line %d; change one of them"
              .formatted(range, other.range(), other.purpose(), other.range().at().line()));
    }
  }

  /** Checks that a field or an enum value uses nothing that is set aside. */
  void checkUse(Decl member, int number, Token numberAt) {
    Entry taken = overlapping(number, number);
    if (taken != null) {
      owner.error(
          numberAt,
          "number %d is %s on line %d; use another"
              .formatted(number, taken.purpose(), taken.range().at().line()));
    }
    Token reserved = names.get(member.name());
    if (reserved != null) {
      member.error(
          "the name \"%s\" is reserved on line %d; use another"
              .formatted(member.name(), reserved.line()));
    }
  }

  /** The lowest number above {@code after} that is not set aside. */
  long nextFree(int after) {
    long number = after + 1L;
    while (number <= Integer.MAX_VALUE) {
      Entry taken = overlapping((int) number, (int) number);
      if (taken == null) {
        break;
      }
      number = taken.range().last() + 1L;
    }
    return number;
  }

  private @Nullable Entry overlapping(int first, int last) {
    Map.Entry<Integer, Entry> below = ranges.floorEntry(last);
    return below != null && below.getValue().range().last() >= first ? below.getValue() : null;
  }
}
