package dev.understudy.schema.internal.validate;

import dev.understudy.schema.internal.tree.Decl;
import dev.understudy.schema.internal.tree.EnumValueDecl;
import dev.understudy.schema.internal.tree.ExtensionRangeDecl;
import dev.understudy.schema.internal.tree.FieldDecl;
import dev.understudy.schema.internal.tree.FileDecl;
import dev.understudy.schema.internal.tree.MessageDecl;
import dev.understudy.schema.internal.tree.OneofDecl;
import dev.understudy.schema.internal.tree.Token;
import java.util.regex.Pattern;

/** The naming style that edition 2024 enforces. An underscore must come before a letter. */
final class NamingStyle {
  private record Style(String name, Pattern pattern) {}

  private static final Style TITLE = new Style("TitleCase", Pattern.compile("[A-Z][A-Za-z0-9]*"));
  private static final Style LOWER =
      new Style("lower_snake_case", Pattern.compile("[a-z](?:[a-z0-9.]|_[a-z])*+"));
  private static final Style UPPER =
      new Style("UPPER_SNAKE_CASE", Pattern.compile("[A-Z](?:[A-Z0-9]|_[A-Z])*+"));

  private NamingStyle() {}

  static void check(Decl decl) {
    Token name = decl instanceof FileDecl file ? file.packageName : decl.at;
    boolean implied =
        decl instanceof ExtensionRangeDecl
            || (decl instanceof MessageDecl message && message.isMapEntry());
    Style style =
        decl instanceof EnumValueDecl
            ? UPPER
            : decl instanceof FileDecl || decl instanceof FieldDecl || decl instanceof OneofDecl
                ? LOWER
                : TITLE;
    if (!implied && !name.text().isEmpty() && !style.pattern().matcher(name.text()).matches()) {
      decl.error(
          name,
          "edition 2024 wants %s in %s; rename it, or set features.enforce_naming_style = STYLE_LEGACY"
              .formatted(name.describe(), style.name()));
    }
  }
}
