package dev.understudy.schema.internal.validate;

import com.google.protobuf.DescriptorProtos.FeatureSet;
import com.google.protobuf.DescriptorProtos.FeatureSet.EnforceNamingStyle;
import com.google.protobuf.DescriptorProtos.FeatureSet.ProtoLimitsFeature.EnforceProtoLimits;
import dev.understudy.schema.internal.tree.ContainerDecl;
import dev.understudy.schema.internal.tree.Decl;
import dev.understudy.schema.internal.tree.EditionFeatures;
import dev.understudy.schema.internal.tree.EnumDecl;
import dev.understudy.schema.internal.tree.EnumValueDecl;
import dev.understudy.schema.internal.tree.ExtensionRangeDecl;
import dev.understudy.schema.internal.tree.FieldDecl;
import dev.understudy.schema.internal.tree.FileDecl;
import dev.understudy.schema.internal.tree.MessageDecl;
import dev.understudy.schema.internal.tree.OneofDecl;
import dev.understudy.schema.internal.tree.Syntax;
import dev.understudy.schema.internal.tree.Token;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The names and sizes that editions from 2024 on insist upon. Needs protobuf-java 4. */
final class EditionStyle {
  private record Style(String name, Pattern pattern) {}

  // In snake case, an underscore must come before a letter.
  private static final Style TITLE = new Style("TitleCase", Pattern.compile("[A-Z][A-Za-z0-9]*"));
  private static final Style LOWER =
      new Style("lower_snake_case", Pattern.compile("[a-z](?:[a-z0-9.]|_[a-z])*+"));
  private static final Style UPPER =
      new Style("UPPER_SNAKE_CASE", Pattern.compile("[A-Z](?:[A-Z0-9]|_[A-Z])*+"));

  private static final Pattern LIKE_AN_ACCESSOR =
      Pattern.compile("(?:has|get|set|clear)_(.+)|(.+)_value");

  private EditionStyle() {}

  static void check(Decl decl) {
    FeatureSet features = EditionFeatures.of(decl);
    boolean is2026 = decl.file().syntax.isAtLeast(Syntax.EDITION_2026);
    EnforceNamingStyle style = features.getEnforceNamingStyle();
    if (style != EnforceNamingStyle.STYLE_LEGACY) {
      checkCase(decl);
    }
    if (features.hasEnforceNamingStyle() ? style == EnforceNamingStyle.STYLE2026 : is2026) {
      checkCollisions(decl);
    }
    if (is2026
        && features.getEnforceProtoLimits() != EnforceProtoLimits.LEGACY_NO_EXPLICIT_LIMITS) {
      checkSizes(decl);
    }
  }

  private static void checkCase(Decl decl) {
    if (decl instanceof FileDecl file) {
      checkCase(decl, file.packageName, LOWER);
    } else if (decl instanceof FieldDecl || decl instanceof OneofDecl) {
      checkCase(decl, decl.at, LOWER);
    } else if (decl instanceof EnumValueDecl) {
      checkCase(decl, decl.at, UPPER);
    } else if (!(decl instanceof ExtensionRangeDecl)) {
      checkCase(decl, decl.at, TITLE);
    }
  }

  private static void checkCase(Decl decl, Token name, Style style) {
    if (!name.text().isEmpty() && !style.pattern().matcher(name.text()).matches()) {
      decl.error(
          name,
          "%s is not %s; rename it, or set features.enforce_naming_style = STYLE_LEGACY"
              .formatted(name.describe(), style.name()));
    }
  }

  private static void checkCollisions(Decl decl) {
    if (!(decl instanceof FieldDecl) && !(decl instanceof OneofDecl)) {
      return;
    }
    ContainerDecl message =
        decl instanceof FieldDecl field && field.extendee != null ? field.extendee : decl.scope();
    Matcher accessor = LIKE_AN_ACCESSOR.matcher(decl.name());
    Decl other =
        accessor.matches()
            ? message.members.get(accessor.group(accessor.group(1) == null ? 2 : 1))
            : null;
    if (decl.name().equals("descriptor")
        || other instanceof OneofDecl
        || (other instanceof FieldDecl field && !field.isExtension())) {
      decl.error(
          decl.at.describe()
              + " would collide with a generated accessor;"
              + " rename it, or set features.enforce_naming_style = STYLE2024");
    }
  }

  private static void checkSizes(Decl decl) {
    if (decl instanceof MessageDecl message) {
      checkSize(decl, message.fields.size(), 1500, "fields");
      checkSize(decl, message.oneofs.size(), 1000, "oneofs");
    } else if (decl instanceof EnumDecl type) {
      checkSize(decl, type.values.size(), 1700, "values");
    } else if (decl instanceof OneofDecl && decl.parent() instanceof MessageDecl message) {
      checkSize(
          decl, message.fields.stream().filter(f -> decl.equals(f.oneof)).count(), 1200, "fields");
    }
  }

  private static void checkSize(Decl decl, long size, int limit, String members) {
    if (size > limit) {
      decl.error(
          "this %s has over %d %s; split it, or set features.enforce_proto_limits = %s"
              .formatted(
                  decl.kind(), limit, members, EnforceProtoLimits.LEGACY_NO_EXPLICIT_LIMITS));
    }
  }
}
