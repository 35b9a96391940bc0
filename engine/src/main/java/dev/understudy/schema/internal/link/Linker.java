package dev.understudy.schema.internal.link;

import static com.google.protobuf.DescriptorProtos.FieldDescriptorProto.Type.TYPE_ENUM;
import static com.google.protobuf.DescriptorProtos.FieldDescriptorProto.Type.TYPE_MESSAGE;

import dev.understudy.schema.internal.tree.Decl;
import dev.understudy.schema.internal.tree.EnumDecl;
import dev.understudy.schema.internal.tree.FieldDecl;
import dev.understudy.schema.internal.tree.FileDecl;
import dev.understudy.schema.internal.tree.MessageDecl;
import dev.understudy.schema.internal.tree.MethodDecl;
import dev.understudy.schema.internal.tree.Token;
import dev.understudy.schema.internal.tree.TypeDecl;
import org.jspecify.annotations.Nullable;

/** Ties each type name in a file to its declaration. */
public final class Linker {
  private final FileDecl file;
  private final VisibleNames names;
  private final NameAdvice advice;

  private Linker(FileDecl file, NameAdvice advice) {
    this.file = file;
    this.advice = advice;
    names = VisibleNames.seenBy(file, false);
  }

  /** Links a file whose imports have been looked for, and gives the names that it sees. */
  public static VisibleNames link(FileDecl file, NameAdvice advice) {
    Linker linker = new Linker(file, advice);
    for (Decl decl : file.all) {
      if (decl instanceof FieldDecl field) {
        linker.link(field);
      } else if (decl instanceof MethodDecl method) {
        method.input = linker.message(method.inputName, method);
        method.output = linker.message(method.outputName, method);
      }
    }
    return linker.names;
  }

  private void link(FieldDecl field) {
    if (field.extendeeName != null) {
      field.extendee = message(field.extendeeName, field);
    }
    boolean isNamed = field.type == null || field.isMessage() || field.type == TYPE_ENUM;
    if (!isNamed || field.typeDecl != null) {
      return;
    }
    Decl found = find(field.typeName, field, true);
    if (found instanceof TypeDecl type) {
      field.typeDecl = type;
      if (field.type == null) {
        field.type = type instanceof EnumDecl ? TYPE_ENUM : TYPE_MESSAGE;
      }
    } else if (found != null) {
      wrongKind(field.typeName, found, "type");
    }
  }

  private @Nullable MessageDecl message(Token name, Decl user) {
    Decl found = find(name, user, false);
    if (found != null && !(found instanceof MessageDecl)) {
      wrongKind(name, found, "message");
    }
    return found instanceof MessageDecl message ? message : null;
  }

  private @Nullable Decl find(Token name, Decl user, boolean typesOnly) {
    VisibleNames.Found found = names.lookUp(name.text(), user.scope(), typesOnly);
    // Faults in a ready-made descriptor are protobuf-java's to report.
    if (found.decl() == null
        && file.proto == null
        && !names.isIncomplete()
        && !file.isFullOfProblems()) {
      file.error(
          name,
          "unknown type " + name.describe() + advice.forType(name.text(), found, user, names));
    }
    return found.decl();
  }

  private void wrongKind(Token name, Decl found, String wanted) {
    String remedy =
        found instanceof TypeDecl
            ? "wrap it in a message"
            : "if a " + wanted + " has the same name, write its full name with a leading dot";
    file.error(
        name,
        "%s means the %s %s, which is not a %s; %s"
            .formatted(name.describe(), found.kind(), found.fullName(), wanted, remedy));
  }
}
