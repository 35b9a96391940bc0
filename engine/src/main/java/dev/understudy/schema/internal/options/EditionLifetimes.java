package dev.understudy.schema.internal.options;

import com.google.protobuf.DescriptorProtos.Edition;
import com.google.protobuf.DescriptorProtos.FieldOptions.FeatureSupport;
import dev.understudy.schema.internal.tree.Decl;
import dev.understudy.schema.internal.tree.EnumValueDecl;
import dev.understudy.schema.internal.tree.FieldDecl;
import dev.understudy.schema.internal.tree.Mistake;
import dev.understudy.schema.internal.tree.Syntax;
import dev.understudy.schema.internal.tree.Token;
import java.util.Locale;

/** Checks that an option or a value exists in a file's edition. Needs protobuf-java 4. */
final class EditionLifetimes {
  private EditionLifetimes() {}

  static void checkUse(FieldDecl option, Syntax syntax, Token at) {
    if (option.options().hasFeatureSupport()) {
      check(option, option.options().getFeatureSupport(), syntax, at);
    }
  }

  static void checkUse(EnumValueDecl value, Syntax syntax, Token at) {
    if (value.options().hasFeatureSupport()) {
      check(value, value.options().getFeatureSupport(), syntax, at);
    }
  }

  private static void check(Decl used, FeatureSupport support, Syntax syntax, Token at) {
    if (syntax.number < support.getEditionIntroduced().getNumber()) {
      throw new Mistake(
          at,
          "%s needs %s; remove it or change the file's edition"
              .formatted(used.name(), describe(support.getEditionIntroduced())));
    }
    if (support.hasEditionRemoved() && syntax.number >= support.getEditionRemoved().getNumber()) {
      throw new Mistake(
          at,
          "%s was removed in %s; remove it"
              .formatted(used.name(), describe(support.getEditionRemoved())));
    }
  }

  private static String describe(Edition edition) {
    return edition.name().replace('_', ' ').toLowerCase(Locale.ROOT);
  }
}
