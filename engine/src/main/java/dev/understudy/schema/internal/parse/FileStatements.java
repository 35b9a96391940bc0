package dev.understudy.schema.internal.parse;

import dev.understudy.schema.internal.tree.Cursor;
import dev.understudy.schema.internal.tree.FileDecl;
import dev.understudy.schema.internal.tree.Import;
import dev.understudy.schema.internal.tree.Mistake;
import dev.understudy.schema.internal.tree.Syntax;
import dev.understudy.schema.internal.tree.Token;
import java.util.HashSet;
import java.util.Set;

/** Reads the statements about the file itself. Wire knows no editions, and reorders imports. */
final class FileStatements {
  private static final int MAX_PACKAGE_LENGTH = 511;
  private static final int MAX_PACKAGE_PARTS = 101;

  private final FileDecl file;
  private final Cursor in;
  private final Set<String> imported = new HashSet<>();
  private boolean sawOptionImport;

  FileStatements(FileDecl file, Cursor in) {
    this.file = file;
    this.in = in;
  }

  /** Reads a syntax, edition, package or import statement, up to its semicolon, if one is next. */
  boolean read() {
    switch (in.peek().text()) {
      case "syntax", "edition" -> readSyntax();
      case "package" -> readPackage();
      case "import" -> readImport();
      default -> {
        return false;
      }
    }
    return true;
  }

  private void readSyntax() {
    boolean isFirst = in.index() == 0;
    Token keyword = in.next();
    if (isFirst) {
      // The best guess, should this statement be broken, so that no flood of complaints follows.
      file.syntax =
          keyword.is("edition") && Syntax.HAS_EDITIONS ? Syntax.EDITION_2023 : Syntax.PROTO3;
    }
    in.expect("=");
    Token at = in.peek();
    String value = in.string("a quoted " + keyword.text()).toStringUtf8();
    file.syntax =
        switch (keyword.text() + " " + value) {
          case "syntax proto2" -> Syntax.PROTO2;
          case "syntax proto3" -> Syntax.PROTO3;
          case "edition 2023" -> Syntax.EDITION_2023;
          case "edition 2024" -> Syntax.EDITION_2024;
          case "edition 2026" -> Syntax.EDITION_2026;
          default ->
              throw new Mistake(
                  at,
                  keyword.is("syntax")
                      ? "unknown syntax " + at.text() + "; use \"proto2\" or \"proto3\""
                      : "unknown edition " + at.text() + "; use \"2023\", \"2024\" or \"2026\"");
        };
    if (file.syntax.isEdition() && !Syntax.HAS_EDITIONS) {
      file.syntax = Syntax.PROTO3;
      throw new Mistake(
          keyword, "editions need protobuf-java 4.31 or newer; put that on the class path");
    }
    if (!isFirst) {
      file.error(keyword, keyword.text() + " must be the file's first statement, and appear once");
    }
  }

  private void readPackage() {
    Token keyword = in.next();
    Token name = in.dottedName("a package name");
    if (file.packageName.line() > 0) {
      throw new Mistake(
          keyword, "the package is already set on line " + file.packageName.line() + "; keep one");
    }
    if (name.text().startsWith(".")) {
      throw new Mistake(name, "a package name cannot start with a dot; remove it");
    }
    if (name.text().length() > MAX_PACKAGE_LENGTH
        || name.text().split("\\.", -1).length > MAX_PACKAGE_PARTS) {
      throw new Mistake(
          name,
          "the package name is over the limit of %d characters or %d parts; shorten it"
              .formatted(MAX_PACKAGE_LENGTH, MAX_PACKAGE_PARTS));
    }
    file.packageName = name;
  }

  private void readImport() {
    in.next();
    Token modifier = in.peek();
    Import.Kind kind =
        in.take("public")
            ? Import.Kind.PUBLIC
            : in.take("weak")
                ? Import.Kind.WEAK
                : in.take("option") ? Import.Kind.OPTION : Import.Kind.PLAIN;
    Token at = in.peek();
    String path = in.string("the quoted name of a file").toStringUtf8();
    boolean modern = file.syntax.isAtLeast(Syntax.EDITION_2024);
    if (kind == Import.Kind.OPTION && !modern) {
      file.error(modifier, "\"import option\" needs edition 2024; use a plain import");
    } else if (kind == Import.Kind.WEAK && modern) {
      file.error(modifier, "this edition has no weak imports; use \"import option\"");
    } else if (kind != Import.Kind.OPTION && sawOptionImport) {
      file.error(at, "this import follows an option import; move it above them");
    }
    sawOptionImport |= kind == Import.Kind.OPTION;
    if (imported.add(path)) {
      file.imports.add(new Import(path, kind, at));
    } else {
      file.error(at, "\"" + path + "\" is imported twice; remove one import");
    }
  }
}
