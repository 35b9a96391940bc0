package dev.understudy.stubs.internal.match;

import com.google.common.primitives.Bytes;
import com.google.protobuf.ByteString;
import com.google.re2j.Pattern;
import dev.understudy.document.PlainScalars;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The matchers that stubs write with a {@code $}. */
final class Operators {
  /** The {@link Effort} of a plain match of one element. */
  private static final int UNITS_PER_MATCH = 4;

  private Operators() {}

  /**
   * Whether a field is set.
   *
   * @param blank for a field without presence, the value that it has when it was not sent
   */
  record Present(boolean wanted, @Nullable Object blank) implements Matcher {
    @Override
    public boolean matches(@Nullable Object value) {
      return wanted == (value != null && !value.equals(blank));
    }

    @Override
    public String describe(Wording wording) {
      return wanted ? "a value" : "nothing";
    }
  }

  record Not(Matcher inner) implements Matcher {
    @Override
    public boolean matches(@Nullable Object value) {
      return !inner.matches(value);
    }

    @Override
    public String describe(Wording wording) {
      return "not " + inner.describe(wording);
    }
  }

  record In(List<Matcher> choices) implements Matcher {
    @Override
    public boolean matches(@Nullable Object value) {
      Effort.current().spend(choices.size());
      for (Matcher choice : choices) {
        if (choice.matches(value)) {
          return true;
        }
      }
      return false;
    }

    @Override
    public String describe(Wording wording) {
      return "one of " + wording.matchers(choices);
    }

    /** Usable only if every choice pins the same path. */
    @Override
    public void addEqualities(@Nullable Trail path, List<Equality> equalities) {
      Trail common = null;
      List<Object> values = new ArrayList<>();
      for (Matcher choice : choices) {
        List<Equality> own = new ArrayList<>();
        choice.addEqualities(path, own);
        if (own.isEmpty() || (common != null && !common.equals(own.get(0).path()))) {
          return;
        }
        common = own.get(0).path();
        values.addAll(own.get(0).values());
      }
      if (common != null) {
        equalities.add(new Equality(common, values.stream().distinct().toList()));
      }
    }
  }

  record Regex(Pattern pattern) implements Matcher {
    @Override
    public boolean matches(@Nullable Object value) {
      String text = text(value);
      return text != null && Regexes.find(pattern, text);
    }

    @Override
    public void addEqualities(@Nullable Trail path, List<Equality> equalities) {
      RequiredText.in(pattern.pattern()).forEach(text -> text.addEqualities(path, equalities));
    }

    /** What a pattern sees of a value, if anything. A number has its plain digits. */
    static @Nullable String text(@Nullable Object value) {
      if (!(value instanceof String
          || value instanceof Number
          || value instanceof ComparedValues.EnumNumber)) {
        return null;
      }
      return (value instanceof Double || value instanceof Float)
              && Double.isFinite(((Number) value).doubleValue())
          ? new BigDecimal(value.toString()).stripTrailingZeros().toPlainString()
          : value.toString();
    }

    @Override
    public String describe(Wording wording) {
      return "a match of /" + pattern.pattern() + "/";
    }
  }

  /** Text within text, or bytes within bytes. */
  record Substring(Object part) implements Matcher {
    @Override
    public boolean matches(@Nullable Object value) {
      if (value instanceof ByteString bytes && part instanceof ByteString sought) {
        Effort.current().spendOnSearch(bytes.size(), sought.size());
        return Bytes.indexOf(bytes.toByteArray(), sought.toByteArray()) >= 0;
      }
      if (value instanceof String text && part instanceof String sought) {
        Effort.current().spendOnSearch(text.length(), sought.length());
        return text.contains(sought);
      }
      return false;
    }

    @Override
    public String describe(Wording wording) {
      return "to contain " + wording.value(part);
    }

    @Override
    public void addEqualities(@Nullable Trail path, List<Equality> equalities) {
      if (part instanceof String text) {
        new RequiredText(text, false, false).addEqualities(path, equalities);
      }
    }
  }

  /**
   * A list with a matching element.
   *
   * @param implied whether the stub wrote only the element's matcher, as it does for metadata
   */
  record SomeElement(Matcher element, boolean implied) implements Matcher {
    @Override
    public boolean matches(@Nullable Object value) {
      if (!(value instanceof List<?> list)) {
        return false;
      }
      Effort.current().spend((long) UNITS_PER_MATCH * list.size());
      return list.stream().anyMatch(element::matches);
    }

    @Override
    public String describe(Wording wording) {
      return implied ? element.describe(wording) : "a list with " + element.describe(wording);
    }

    @Override
    public void addEqualities(@Nullable Trail path, List<Equality> equalities) {
      element.addEqualities(new Trail(path, Step.Each.ELEMENT), equalities);
    }
  }

  /** {@code $gt} and its kin. */
  enum Order {
    GT(">"),
    GTE(">="),
    LT("<"),
    LTE("<=");

    final String symbol;

    Order(String symbol) {
      this.symbol = symbol;
    }

    boolean holds(int sign) {
      return switch (this) {
        case GT -> sign > 0;
        case GTE -> sign >= 0;
        case LT -> sign < 0;
        case LTE -> sign <= 0;
      };
    }
  }

  /** A value on one side of a bound. A {@link BigDecimal} bound reads metadata as a number. */
  record Bound(Order order, Comparable<?> bound) implements Matcher {
    @Override
    @SuppressWarnings("unchecked") // Both sides have just been found to be of one class.
    public boolean matches(@Nullable Object value) {
      Object actual =
          bound instanceof BigDecimal && value instanceof String text
              ? PlainScalars.toNumber(text)
              : value;
      return actual != null
          && actual.getClass() == bound.getClass()
          && !isNaN(actual)
          && !isNaN(bound)
          && order.holds(((Comparable<Object>) actual).compareTo(bound));
    }

    @Override
    public String describe(Wording wording) {
      return order.symbol + " " + wording.value(bound);
    }

    private static boolean isNaN(Object value) {
      return (value instanceof Double d && d.isNaN()) || (value instanceof Float f && f.isNaN());
    }
  }

  /** A list of the same length, in any order. */
  record Unordered(List<Matcher> items) implements Matcher {
    @Override
    public boolean matches(@Nullable Object value) {
      if (!(value instanceof List<?> view) || view.size() != items.size()) {
        return false;
      }
      List<?> list = List.copyOf(view);
      int[] takenBy = new int[list.size()];
      Arrays.fill(takenBy, -1);
      for (int item = 0; item < items.size(); item++) {
        if (!place(item, list, takenBy, new boolean[list.size()])) {
          return false;
        }
      }
      return true;
    }

    /** Finds an element for an item. A loose item may have taken the only one that fits it. */
    private boolean place(int item, List<?> list, int[] takenBy, boolean[] tried) {
      Effort.current().spend((long) UNITS_PER_MATCH * list.size());
      for (int i = 0; i < list.size(); i++) {
        if (takenBy[i] < 0 && items.get(item).matches(list.get(i))) {
          takenBy[i] = item;
          return true;
        }
      }
      for (int i = 0; i < list.size(); i++) {
        if (takenBy[i] >= 0 && !tried[i] && items.get(item).matches(list.get(i))) {
          tried[i] = true;
          if (place(takenBy[i], list, takenBy, tried)) {
            takenBy[i] = item;
            return true;
          }
        }
      }
      return false;
    }

    @Override
    public String describe(Wording wording) {
      return wording.matchers(items) + " in any order";
    }

    @Override
    public void addEqualities(@Nullable Trail path, List<Equality> equalities) {
      items.forEach(item -> item.addEqualities(new Trail(path, Step.Each.ELEMENT), equalities));
    }
  }
}
