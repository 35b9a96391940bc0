package dev.understudy.schema.internal.parse;

import dev.understudy.schema.internal.tree.Docs;
import dev.understudy.schema.internal.tree.FileDecl;
import dev.understudy.schema.internal.tree.Mistake;
import dev.understudy.schema.internal.tree.Option;
import dev.understudy.schema.internal.tree.Token;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The tokens up to a semicolon, or up to and through a block, with what Wire is not shown. */
final class Statement {
  /** What kind of block a statement stands in. */
  enum Context {
    FILE("message", "enum", "service", "extend"),
    MESSAGE("message", "enum", "extend", "oneof", "reserved", "extensions"),
    ENUM("reserved"),
    ONEOF,
    EXTEND,
    SERVICE("rpc"),
    RPC;

    @SuppressWarnings("ImmutableEnumChecker") // Set.of is immutable.
    private final Set<String> keywords;

    Context(String... keywords) {
      this.keywords = Set.of(keywords);
    }

    boolean hasKeyword(Token word) {
      return keywords.contains(word.text());
    }

    boolean hasFields() {
      return this == MESSAGE || this == ONEOF || this == EXTEND;
    }
  }

  final Context context;

  /** Without options and visibility. Dotted names and negative numbers are one word each. */
  final List<Token> words = new ArrayList<>(6);

  /** The options in brackets. */
  List<Option> options = List.of();

  /** The option statements in the block. */
  List<Option> blockOptions = List.of();

  /** The other statements in the block, or null if there is no block. */
  @Nullable List<Statement> block;

  /** The ";" or "{" after the words, or whatever stands where one should. */
  Token end = Token.NOWHERE;

  String visibility = "";
  @Nullable Docs docs;

  /** Whether a problem was reported, after which the statement is left out. */
  boolean broken;

  /** What Wire made of it. */
  @Nullable Object element;

  boolean startsWithKeyword;
  private int typeIndex;
  private boolean isGroup;

  Statement(Context context) {
    this.context = context;
  }

  Token word(int index) {
    return index < words.size() ? words.get(index) : end;
  }

  List<Statement> children() {
    return block == null ? List.of() : block;
  }

  /** Call when the words are complete. Every later stage asks these things, often. */
  void classify() {
    startsWithKeyword = context.hasKeyword(word(0));
    typeIndex = isLabel(word(0)) ? 1 : 0;
    isGroup = isField() && word(typeIndex).is("group");
  }

  boolean isField() {
    return context.hasFields() && !startsWithKeyword;
  }

  static boolean isLabel(Token word) {
    return word.is("optional") || word.is("repeated") || word.is("required");
  }

  /** Where a field's type is among the words. */
  int typeIndex() {
    return typeIndex;
  }

  boolean isGroup() {
    return isGroup;
  }

  boolean isMap() {
    return word(typeIndex()).is("map") && word(typeIndex() + 1).is("<");
  }

  /** The context of the statements in this one's block, or null if it should have none. */
  @Nullable Context inner() {
    if (!startsWithKeyword) {
      return isGroup() ? Context.MESSAGE : null;
    }
    return switch (word(0).text()) {
      case "message" -> Context.MESSAGE;
      case "enum" -> Context.ENUM;
      case "oneof" -> Context.ONEOF;
      case "extend" -> Context.EXTEND;
      case "service" -> Context.SERVICE;
      case "rpc" -> Context.RPC;
      default -> null;
    };
  }

  /** Reports a problem and leaves the statement out. */
  void fail(Mistake mistake, FileDecl file) {
    mistake.reportIn(file);
    broken = true;
    file.incomplete |= block != null || context == Context.FILE || context == Context.EXTEND;
  }
}
