package dev.understudy.schema.internal.options;

import dev.understudy.schema.internal.link.NameAdvice;
import dev.understudy.schema.internal.link.VisibleNames;
import dev.understudy.schema.internal.tree.ContainerDecl;
import dev.understudy.schema.internal.tree.Decl;
import dev.understudy.schema.internal.tree.FieldDecl;
import dev.understudy.schema.internal.tree.FileDecl;
import dev.understudy.schema.internal.tree.MessageDecl;
import dev.understudy.schema.internal.tree.Mistake;
import dev.understudy.schema.internal.tree.Token;
import org.jspecify.annotations.Nullable;

/** Finds the extensions and types that one file's options name. */
final class Extensions {
  private final FileDecl file;
  private final NameAdvice advice;
  private @Nullable VisibleNames names;

  Extensions(FileDecl file, NameAdvice advice) {
    this.file = file;
    this.advice = advice;
  }

  /** The extension of {@code owner} that a name means, searching outward from a scope. */
  FieldDecl find(Token name, MessageDecl owner, Decl user, ContainerDecl from) {
    VisibleNames.Found found = names().lookUp(name.text(), from, false);
    Decl decl = found.decl();
    if (decl == null && file.strayOptions != null && isStray(name.text())) {

      file.strayOptions.add(name);
      throw new AlreadyReported();
    }
    if (decl == null) {
      throw unknown(
          name,
          "unknown option ("
              + name.text()
              + ")"
              + advice.forExtension(name.text(), found, user, names()));
    }
    if (decl instanceof MessageDecl item && owner.options().getMessageSetWireFormat()) {
      // A message set's item may be named by its type.
      decl = item.extensions.stream().filter(e -> item.equals(e.typeDecl)).findFirst().orElse(null);
    }
    if (!(decl instanceof FieldDecl field)) {
      throw new Mistake(name, name.describe() + " is not an extension; name one here");
    }
    Decl holder = field.isExtension() ? field.extendee : field.parent();
    if (holder == null) {
      throw new AlreadyReported();
    }
    // By name, because the user may have their own copy of descriptor.proto.
    if (!holder.fullName().equals(owner.fullName())) {
      throw new Mistake(
          name,
          "(%s) belongs to %s, so it cannot be set in %s; move it"
              .formatted(name.text(), holder.fullName(), owner.fullName()));
    }
    if (owner.fullName().equals("google.protobuf.FeatureSet") && field.file().equals(file)) {
      throw new Mistake(name, "a feature cannot be used in the file that declares it; move it");
    }
    return field;
  }

  /** The message with this full name, for an {@code Any}. */
  MessageDecl message(Token fullName) {
    if (names().lookUp("." + fullName.text(), file, true).decl() instanceof MessageDecl message) {
      return message;
    }
    throw unknown(fullName, "unknown message " + fullName.describe() + "; import its file");
  }

  /**
   * protobuf.js reads no options, so its users often strip the imports that declare them. And a
   * missing import does not explain an option from a file that is bundled.
   */
  private boolean isStray(String name) {
    return names().isIncomplete()
        ? name.matches("\\.?(google\\.(api|longrunning)|(buf\\.)?validate)\\..*")
        : names().lacksPackageOf(name);
  }

  private RuntimeException unknown(Token name, String message) {
    return names().isIncomplete() ? new AlreadyReported() : new Mistake(name, message);
  }

  private VisibleNames names() {
    if (names == null) {
      names = VisibleNames.seenBy(file, true);
    }
    return names;
  }
}
