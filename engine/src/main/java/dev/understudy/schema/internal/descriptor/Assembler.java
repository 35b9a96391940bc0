package dev.understudy.schema.internal.descriptor;

import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.Descriptors.DescriptorValidationException;
import com.google.protobuf.Descriptors.FileDescriptor;
import dev.understudy.schema.internal.link.VisibleNames;
import dev.understudy.schema.internal.tree.Decl;
import dev.understudy.schema.internal.tree.FileDecl;
import dev.understudy.schema.internal.tree.Import;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The last stage: builds a file's {@link FileDescriptor}. */
public final class Assembler {
  private Assembler() {}

  /** Sets the file's descriptor, or clears it if the file or an import has a problem. */
  public static void assemble(FileDecl file, VisibleNames names) {
    FileDescriptor readyMade = file.descriptor;
    file.descriptor = null;
    // Two import paths may lead to one file, which a descriptor must list once.
    Map<FileDescriptor, Import.Kind> imports = new LinkedHashMap<>();
    for (Import imported : file.imports) {
      if (imported.missing) {
        continue;
      }
      if (imported.file == null || imported.file.descriptor == null) {
        return;
      }
      imports.merge(
          imported.file.descriptor, imported.kind, (a, b) -> b == Import.Kind.PUBLIC ? b : a);
    }
    if (!file.problems.isEmpty()) {
      return;
    }
    if (readyMade != null
        && readyMade.getName().equals(file.importName)
        && readyMade.getDependencies().equals(List.copyOf(imports.keySet()))) {
      file.descriptor = readyMade;
    } else {
      build(file, names, imports);
    }
  }

  private static void build(
      FileDecl file, VisibleNames names, Map<FileDescriptor, Import.Kind> imports) {
    FileDescriptorProto.Builder proto =
        file.proto == null
            ? Emitter.emit(file)
            : file.proto.toBuilder()
                .clearDependency()
                .clearPublicDependency()
                .clearWeakDependency();
    proto.setName(file.importName);
    Pruner.prune(file, names, proto);
    List<FileDescriptor> dependencies = new ArrayList<>();
    for (Map.Entry<FileDescriptor, Import.Kind> imported : imports.entrySet()) {
      Import.Kind kind = imported.getValue();
      if (kind == Import.Kind.OPTION) {
        EditionProtos.addOptionImport(proto, imported.getKey().getName());
        continue;
      }
      if (kind == Import.Kind.PUBLIC) {
        proto.addPublicDependency(dependencies.size());
      } else if (kind == Import.Kind.WEAK) {
        proto.addWeakDependency(dependencies.size());
      }
      proto.addDependency(imported.getKey().getName());
      dependencies.add(imported.getKey());
    }
    try {
      file.descriptor =
          FileDescriptor.buildFrom(proto.build(), dependencies.toArray(new FileDescriptor[0]));
    } catch (DescriptorValidationException e) {
      Decl culprit =
          file.all.stream()
              .filter(decl -> decl.fullName().equals(e.getProblemSymbolName()))
              .findFirst()
              .orElse(file);
      culprit.error("protobuf cannot use this: " + e.getMessage());
    } catch (RuntimeException e) {
      // protobuf-java trusts descriptors to be well formed, which one from a file need not be.
      file.error("protobuf cannot use this file's descriptor: " + e.getMessage());
    }
  }
}
