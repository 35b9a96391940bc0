package dev.understudy.schema.internal.validate;

import com.google.protobuf.DescriptorProtos.FileOptions;
import dev.understudy.schema.internal.options.EditionLifetimes;
import dev.understudy.schema.internal.tree.Decl;
import dev.understudy.schema.internal.tree.EnumDecl;
import dev.understudy.schema.internal.tree.FieldDecl;
import dev.understudy.schema.internal.tree.FileDecl;
import dev.understudy.schema.internal.tree.Import;
import dev.understudy.schema.internal.tree.MessageDecl;
import dev.understudy.schema.internal.tree.MethodDecl;
import dev.understudy.schema.internal.tree.ServiceDecl;
import dev.understudy.schema.internal.tree.Syntax;
import dev.understudy.schema.internal.tree.Token;
import dev.understudy.schema.internal.tree.TypeDecl;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Checks a file that is linked and has its options. */
public final class Validator {
  private Validator() {}

  /** Reports each broken rule in the file. */
  public static void validate(FileDecl file) {
    checkLiteRuntime(file);
    ExtensionRules extensions = new ExtensionRules();
    for (Decl decl : file.all) {
      if (file.isFullOfProblems()) {
        return;
      }
      if (decl instanceof FieldDecl field) {
        FieldRules.check(field);
        extensions.check(field);
        checkVisible(field.typeDecl, field, field.typeName);
        checkVisible(
            field.extendee, field, Objects.requireNonNullElse(field.extendeeName, field.at));
      } else if (decl instanceof MethodDecl method) {
        checkVisible(method.input, method, method.inputName);
        checkVisible(method.output, method, method.outputName);
      } else if (decl instanceof MessageDecl message) {
        MessageRules.check(message);
      } else if (decl instanceof EnumDecl type) {
        EnumRules.check(type);
      }
      if (file.syntax.isEdition()) {
        EditionRules.check(decl);
      }
      if (decl.options != null && Syntax.HAS_EDITIONS) {
        EditionLifetimes.checkDeclared(decl);
      }
    }
  }

  private static void checkVisible(@Nullable TypeDecl type, Decl user, Token at) {
    if (type != null
        && type.file().syntax.isAtLeast(Syntax.EDITION_2024)
        && !type.file().equals(user.file())
        && !EditionRules.isExported(type)) {
      user.error(
          at,
          "%s is local to its file; put \"export\" before it at %s"
              .formatted(type.fullName(), type.position()));
    }
  }

  private static void checkLiteRuntime(FileDecl file) {
    FileOptions options = file.options();
    if (!isLite(file)) {
      for (Import imported : file.imports) {
        if (imported.file != null && imported.kind != Import.Kind.OPTION && isLite(imported.file)) {
          file.error(
              imported.at,
              "only a LITE_RUNTIME file can import one; give both files the same optimize_for");
        }
      }
    } else if (options.getCcGenericServices() || options.getJavaGenericServices()) {
      for (ServiceDecl service : file.services) {
        service.error("a LITE_RUNTIME file cannot have generic services; turn those options off");
      }
    }
  }

  static boolean isLite(FileDecl file) {
    return file.options().getOptimizeFor() == FileOptions.OptimizeMode.LITE_RUNTIME;
  }
}
