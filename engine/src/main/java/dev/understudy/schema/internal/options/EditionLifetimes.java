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
import org.jspecify.annotations.Nullable;

/** Checks the editions in which options and their values exist. Needs protobuf-java 4. */
public final class EditionLifetimes {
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

  /** Checks that the editions in a declaration's {@code feature_support} make sense together. */
  public static void checkDeclared(Decl decl) {
    String fault = null;
    if (decl instanceof FieldDecl field && field.options().hasFeatureSupport()) {
      fault = fault(field.options().getFeatureSupport());
    } else if (decl instanceof EnumValueDecl value && value.options().hasFeatureSupport()) {
      fault = fault(value.options().getFeatureSupport());
    }
    if (fault != null) {
      decl.error(
          decl.placeOf("feature_support"), "feature_support needs " + fault + "; correct it");
    }
  }

  private static @Nullable String fault(FeatureSupport support) {
    int introduced = support.getEditionIntroduced().getNumber();
    int deprecated = support.getEditionDeprecated().getNumber();
    int removed = support.getEditionRemoved().getNumber();
    if (support.hasEditionDeprecated() != support.hasDeprecationWarning()) {
      return "edition_deprecated and deprecation_warning together";
    }
    if (support.hasEditionRemoved()
        ? !support.hasRemovalError() && removed != introduced
        : support.hasRemovalError()) {
      return "edition_removed and removal_error together";
    }
    boolean ordered =
        (!support.hasEditionDeprecated() || introduced <= deprecated)
            && (!support.hasEditionRemoved() || (introduced <= removed && deprecated < removed));
    return ordered ? null : "editions in the order introduced, deprecated, removed";
  }
}
