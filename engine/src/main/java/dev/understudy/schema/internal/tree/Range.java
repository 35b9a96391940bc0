package dev.understudy.schema.internal.tree;

/** Numbers from {@code first} to {@code last}, both included. */
public record Range(int first, int last, Token at) {
  /** What {@code max} means for a field number. */
  public static final int MAX_FIELD = (1 << 29) - 1;

  /** Stands for {@code max}, whose value in a message depends on that message's options. */
  public static final int OPEN_END = Integer.MAX_VALUE;

  public boolean contains(int number) {
    return first <= number && number <= last;
  }

  @Override
  public String toString() {
    return first == last ? "" + first : first + " to " + (last == OPEN_END ? "max" : last);
  }
}
