package dev.understudy.schema.internal.options;

import static com.google.protobuf.DescriptorProtos.FieldDescriptorProto.Type.TYPE_ENUM;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import com.google.protobuf.DescriptorProtos;
import com.google.protobuf.DescriptorProtos.FieldOptions;
import com.google.protobuf.DescriptorProtos.FieldOptions.OptionTargetType;
import dev.understudy.schema.internal.descriptor.Lifter;
import dev.understudy.schema.internal.link.Linker;
import dev.understudy.schema.internal.link.NameAdvice;
import dev.understudy.schema.internal.tree.Decl;
import dev.understudy.schema.internal.tree.EnumValueDecl;
import dev.understudy.schema.internal.tree.FieldDecl;
import dev.understudy.schema.internal.tree.FileDecl;
import dev.understudy.schema.internal.tree.MessageDecl;
import dev.understudy.schema.internal.tree.Mistake;
import dev.understudy.schema.internal.tree.Syntax;
import dev.understudy.schema.internal.tree.Token;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** A declaration whose options are being read: what may be set on it, and what has been. */
final class OptionTarget {
  private static final FileDecl DESCRIPTOR_PROTO =
      Lifter.lift("google/protobuf/descriptor.proto", DescriptorProtos.getDescriptor());

  static {
    Linker.link(DESCRIPTOR_PROTO, new NameAdvice(List.of()));
  }

  private final Decl decl;
  private final Extensions extensions;
  private final Set<String> setPaths = new HashSet<>();

  OptionTarget(Decl decl, Extensions extensions) {
    this.decl = decl;
    this.extensions = extensions;
  }

  Decl decl() {
    return decl;
  }

  Extensions extensions() {
    return extensions;
  }

  MessageDecl optionsType() {
    String name = decl.options().getClass().getSimpleName();
    return (MessageDecl) requireNonNull(DESCRIPTOR_PROTO.members.get(name));
  }

  /** Records a path of field numbers as set; false if it already was. */
  boolean markSet(String path) {
    return setPaths.add(path);
  }

  /** Checks that an option, or a field inside one, may be used on this declaration. */
  void checkUse(FieldDecl field, Token at) {
    if (field.type == null
        || (field.typeDecl == null && (field.isMessage() || field.type == TYPE_ENUM))) {
      throw new AlreadyReported();
    }
    FieldOptions options = field.options();
    if (options.getTargetsCount() > 0 && !options.getTargetsList().contains(targetType())) {
      throw new Mistake(
          at,
          "%s cannot be set on this %s; set it on: %s"
              .formatted(
                  field.name(),
                  decl.kind(),
                  options.getTargetsList().stream()
                      .map(OptionTarget::describe)
                      .collect(joining(", "))));
    }
    if (Syntax.HAS_EDITIONS) {
      EditionLifetimes.checkUse(field, decl.file().syntax, at);
    }
  }

  /** Checks that a scalar value may be used in this file, and gives it back. */
  Object checked(Object value, Token at) {
    if (value instanceof EnumValueDecl constant) {
      if (constant.number == 0 && constant.fullName().startsWith("google.protobuf.FeatureSet.")) {
        throw new Mistake(at, "a feature cannot be " + constant.name() + "; choose another value");
      }
      if (Syntax.HAS_EDITIONS) {
        EditionLifetimes.checkUse(constant, decl.file().syntax, at);
      }
    }
    return value;
  }

  private OptionTargetType targetType() {
    return switch (decl.kind()) {
      case "extension" -> OptionTargetType.TARGET_TYPE_FIELD;
      case "enum value" -> OptionTargetType.TARGET_TYPE_ENUM_ENTRY;
      default ->
          OptionTargetType.valueOf(
              "TARGET_TYPE_" + decl.kind().replace(' ', '_').toUpperCase(Locale.ROOT));
    };
  }

  private static String describe(OptionTargetType type) {
    return type.name().replace("TARGET_TYPE_", "").replace('_', ' ').toLowerCase(Locale.ROOT);
  }
}
