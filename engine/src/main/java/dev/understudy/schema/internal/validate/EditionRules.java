package dev.understudy.schema.internal.validate;

import static com.google.protobuf.DescriptorProtos.FieldDescriptorProto.Type.TYPE_STRING;

import com.google.protobuf.DescriptorProtos.FeatureSet;
import com.google.protobuf.DescriptorProtos.FeatureSet.VisibilityFeature.DefaultSymbolVisibility;
import dev.understudy.schema.internal.tree.Decl;
import dev.understudy.schema.internal.tree.EditionFeatures;
import dev.understudy.schema.internal.tree.EnumDecl;
import dev.understudy.schema.internal.tree.FieldDecl;
import dev.understudy.schema.internal.tree.FileDecl;
import dev.understudy.schema.internal.tree.MessageDecl;
import dev.understudy.schema.internal.tree.Range;
import dev.understudy.schema.internal.tree.Syntax;
import dev.understudy.schema.internal.tree.TypeDecl;
import java.util.List;

/** The rules about features and visibility. Needs protobuf-java 4. */
final class EditionRules {
  private EditionRules() {}

  static void check(Decl decl) {
    if (decl instanceof FieldDecl field) {
      checkReplacedOptions(field);
      // A map's key and value get copies of its features, whether they fit or not.
      if (field.type != null && !field.isInMapEntry()) {
        checkPresence(field, EditionFeatures.setOn(field));
        checkEncoding(field, EditionFeatures.setOn(field));
      }
    } else if (decl instanceof FileDecl file) {
      checkFile(file);
    } else if (decl instanceof TypeDecl type) {
      checkStrictVisibility(type);
    }
    if (decl.file().syntax.isAtLeast(Syntax.EDITION_2024)) {
      EditionStyle.check(decl);
    }
  }

  private static void checkFile(FileDecl file) {
    if (EditionFeatures.setOn(file).getFieldPresence()
        == FeatureSet.FieldPresence.LEGACY_REQUIRED) {
      file.error(
          file.placeOf("features"), "a file cannot make all fields required; set it on each");
    }
    if (file.options().getJavaStringCheckUtf8()) {
      replaced(file, "java_string_check_utf8", "features.(pb.java).utf8_validation");
    }
  }

  private static void checkReplacedOptions(FieldDecl field) {
    if (field.options().hasPacked()) {
      replaced(field, "packed", "features.repeated_field_encoding");
    }
    if (field.options().hasCtype() && field.file().syntax.isAtLeast(Syntax.EDITION_2024)) {
      replaced(field, "ctype", "features.(pb.cpp).string_type");
    }
  }

  private static void replaced(Decl decl, String option, String feature) {
    decl.error(decl.placeOf(option), "this edition has no option " + option + "; use " + feature);
  }

  private static void checkPresence(FieldDecl field, FeatureSet set) {
    if (!set.hasFieldPresence()) {
      return;
    }
    if (field.oneof != null || field.isRepeated() || field.isExtension()) {
      FieldRules.misplaced(
          field, "features.field_presence", "singular fields outside oneofs and extend blocks");
    } else if (field.isMessage() && set.getFieldPresence() == FeatureSet.FieldPresence.IMPLICIT) {
      FieldRules.misplaced(field, "features.field_presence = IMPLICIT", "scalar and enum fields");
    }
  }

  private static void checkEncoding(FieldDecl field, FeatureSet set) {
    if (set.hasRepeatedFieldEncoding() && !field.isRepeated()) {
      FieldRules.misplaced(field, "features.repeated_field_encoding", "repeated fields");
    } else if (set.getRepeatedFieldEncoding() == FeatureSet.RepeatedFieldEncoding.PACKED
        && !field.isPackable()) {
      FieldRules.misplaced(
          field, "features.repeated_field_encoding = PACKED", "numbers, booleans and enums");
    }
    List<FieldDecl> parts =
        field.isMap() && field.typeDecl instanceof MessageDecl entry
            ? entry.fields
            : List.of(field);
    if (set.hasUtf8Validation() && parts.stream().noneMatch(p -> p.type == TYPE_STRING)) {
      FieldRules.misplaced(field, "features.utf8_validation", "string fields");
    }
    if (set.hasMessageEncoding() && (!field.isMessage() || field.isMap())) {
      FieldRules.misplaced(field, "features.message_encoding", "message fields");
    }
  }

  /** Whether other files may use a type of a file of edition 2024 or later. */
  static boolean isExported(TypeDecl type) {
    if (!type.visibility.isEmpty()) {
      return type.visibility.equals("export");
    }
    DefaultSymbolVisibility usual = usualVisibility(type.file());
    return usual == DefaultSymbolVisibility.EXPORT_ALL
        || (usual == DefaultSymbolVisibility.EXPORT_TOP_LEVEL && type.parent() instanceof FileDecl);
  }

  private static DefaultSymbolVisibility usualVisibility(FileDecl file) {
    FeatureSet set = EditionFeatures.setOn(file);
    if (set.hasDefaultSymbolVisibility()) {
      return set.getDefaultSymbolVisibility();
    }
    // protoc strips this feature from the descriptors that it writes, so theirs is not known.
    if (file.proto != null) {
      return DefaultSymbolVisibility.EXPORT_ALL;
    }
    return file.syntax == Syntax.EDITION_2024
        ? DefaultSymbolVisibility.EXPORT_TOP_LEVEL
        : DefaultSymbolVisibility.STRICT;
  }

  private static void checkStrictVisibility(TypeDecl type) {
    if (type.visibility.equals("export")
        && type.parent() instanceof MessageDecl outer
        && usualVisibility(type.file()) == DefaultSymbolVisibility.STRICT
        && !(type instanceof EnumDecl && isOnlyANamespace(outer))) {
      type.error("with STRICT visibility a nested type cannot be exported; move it to the top");
    }
  }

  private static boolean isOnlyANamespace(MessageDecl message) {
    return message.parent() instanceof FileDecl
        && !isExported(message)
        && message.reservedRanges.size() == 1
        && message.reservedRanges.get(0).first() == 1
        && message.reservedRanges.get(0).last() >= Range.MAX_FIELD;
  }
}
