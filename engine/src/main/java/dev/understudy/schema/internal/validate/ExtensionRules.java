package dev.understudy.schema.internal.validate;

import static java.util.stream.Collectors.joining;

import com.google.protobuf.DescriptorProtos.ExtensionRangeOptions;
import com.google.protobuf.DescriptorProtos.ExtensionRangeOptions.Declaration;
import dev.understudy.schema.internal.tree.ExtensionRangeDecl;
import dev.understudy.schema.internal.tree.FeatureValues;
import dev.understudy.schema.internal.tree.FieldDecl;
import dev.understudy.schema.internal.tree.MessageDecl;
import dev.understudy.schema.internal.tree.Range;
import dev.understudy.schema.internal.tree.Syntax;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The rules about one file's extensions, and about the ranges that messages keep for them. */
final class ExtensionRules {
  private static final Pattern FULL_NAME = Pattern.compile("(?:\\.\\w++)++");
  private static final Pattern SCALAR =
      Pattern.compile("double|float|[su]?int(32|64)|s?fixed(32|64)|bool|string|bytes");

  /** protoc only warns when extensions in different files share a number. */
  private final Map<String, FieldDecl> byNumber = new HashMap<>();

  void check(FieldDecl field) {
    MessageDecl extendee = field.extendee;
    if (extendee == null || field.extendeeName == null) {
      return;
    }
    FieldDecl first = byNumber.putIfAbsent(extendee.fullName() + " " + field.number, field);
    if (first != null) {
      field.error(
          field.numberAt,
          "number %d of %s is already used by \"%s\" at %s; use another"
              .formatted(field.number, extendee.name(), first.name(), first.position()));
    }
    if (field.file().syntax == Syntax.PROTO3
        && !extendee.fullName().matches("google\\.protobuf\\.\\w+Options")) {
      field.error(
          field.extendeeName, "proto3 can extend only options; use proto2, an edition, or Any");
    }
    if (Validator.isLite(field.file()) && !Validator.isLite(extendee.file())) {
      field.error(
          field.extendeeName,
          "a LITE_RUNTIME file cannot extend a message from a full one; remove optimize_for");
    }
    checkForm(field, extendee);
    checkInRange(field, extendee);
  }

  private static void checkForm(FieldDecl field, MessageDecl extendee) {
    if (FeatureValues.isRequired(field)) {
      field.error("an extension cannot be required; make it optional");
    }
    if (MessageRules.isCustom(field)) {
      field.error("an extension cannot have a json_name; remove it");
    }
    if (extendee.options().getMessageSetWireFormat()
        && field.type != null
        && (field.isRepeated() || !field.isMessage() || FeatureValues.isDelimited(field))) {
      field.error(field.typeName, "a message set holds only optional messages; change the type");
    }
  }

  private static void checkInRange(FieldDecl field, MessageDecl extendee) {
    for (ExtensionRangeDecl range : extendee.extensionRanges) {
      if (range.range().contains(field.number)) {
        checkDeclared(field, range.options());
        return;
      }
    }
    if (extendee.damaged) {
      return;
    }
    String ranges =
        extendee.extensionRanges.stream().map(r -> r.range().toString()).collect(joining(", "));
    field.error(
        field.numberAt,
        "%s does not keep number %d for extensions; %s"
            .formatted(
                extendee.fullName(),
                field.number,
                ranges.isEmpty() ? "give it an extensions statement" : "use " + ranges));
  }

  private static void checkDeclared(FieldDecl field, ExtensionRangeOptions range) {
    for (Declaration declared : range.getDeclarationList()) {
      if (declared.getNumber() == field.number) {
        checkAgainst(field, declared);
        return;
      }
    }
    if (range.getDeclarationCount() > 0
        || range.getVerification() == ExtensionRangeOptions.VerificationState.DECLARATION) {
      field.error(
          field.numberAt,
          "this range takes only declared extensions; add a declaration for " + field.number);
    }
  }

  private static void checkAgainst(FieldDecl field, Declaration declared) {
    String type = field.typeDecl == null ? field.typeName.text() : "." + field.typeDecl.fullName();
    String wanted = declared.getType();
    if (declared.getReserved()) {
      field.error(field.numberAt, "number " + field.number + " is declared reserved; use another");
    } else if (!declared.getFullName().equals("." + field.fullName())
        || !(type.equals(wanted) || type.equals("." + wanted))
        || declared.getRepeated() != field.isRepeated()) {
      field.error(
          "number %d is declared as %s%s %s; make the extension match"
              .formatted(
                  field.number,
                  declared.getRepeated() ? "repeated " : "",
                  wanted,
                  declared.getFullName()));
    }
  }

  static void checkRanges(MessageDecl message) {
    Set<String> names = new HashSet<>();
    for (ExtensionRangeDecl decl : message.extensionRanges) {
      ExtensionRangeOptions options = decl.options();
      if (message.file().syntax == Syntax.PROTO3) {
        decl.error("proto3 has no extension ranges; use proto2, an edition, or Any");
      } else if (decl.range().last() > Range.MAX_FIELD
          && !message.options().getMessageSetWireFormat()) {
        decl.error("this range goes past " + Range.MAX_FIELD + "; end it at max");
      } else if (options.getDeclarationCount() > 0
          && options.hasVerification()
          && options.getVerification() == ExtensionRangeOptions.VerificationState.UNVERIFIED) {
        decl.error("a range with declarations cannot be UNVERIFIED; remove verification");
      }
      Set<Integer> numbers = new HashSet<>();
      for (Declaration declared : options.getDeclarationList()) {
        String fault = fault(declared, decl.range(), numbers, names);
        if (fault != null) {
          decl.error("the declaration of number " + declared.getNumber() + " " + fault);
        }
      }
    }
  }

  private static @Nullable String fault(
      Declaration declared, Range range, Set<Integer> numbers, Set<String> names) {
    if (!range.contains(declared.getNumber())) {
      return "is outside its range; use " + range;
    }
    if (!numbers.add(declared.getNumber())) {
      return "appears twice; keep one";
    }
    if (!declared.hasFullName() || !declared.hasType()) {
      return declared.hasFullName() == declared.hasType() && declared.getReserved()
          ? null
          : "is incomplete; give both full_name and type";
    }
    if (!names.add(declared.getFullName())) {
      return "repeats the name " + declared.getFullName() + "; use another";
    }
    boolean validType =
        SCALAR.matcher(declared.getType()).matches()
            || FULL_NAME.matcher(declared.getType()).matches();
    return validType && FULL_NAME.matcher(declared.getFullName()).matches()
        ? null
        : "has an invalid name; write full names, each with a leading dot";
  }
}
