package dev.understudy.schema.internal.source;

import com.google.protobuf.DescriptorProtos.DescriptorProto;
import com.google.protobuf.DescriptorProtos.EnumDescriptorProto;
import com.google.protobuf.DescriptorProtos.FieldDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.DescriptorProtos.MethodDescriptorProto;
import com.google.protobuf.DescriptorProtos.ServiceDescriptorProto;
import dev.understudy.input.PassedOver;
import dev.understudy.input.Position;
import dev.understudy.input.Problems;
import dev.understudy.schema.internal.parse.Parser;
import dev.understudy.schema.internal.tree.Decl;
import dev.understudy.schema.internal.tree.EnumValueDecl;
import dev.understudy.schema.internal.tree.FieldDecl;
import dev.understudy.schema.internal.tree.FileDecl;
import dev.understudy.schema.internal.tree.Import;
import dev.understudy.schema.internal.tree.MethodDecl;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;

/** Finds files that were reached twice, as copies or in different forms, and keeps one of each. */
final class Copies {
  private Copies() {}

  /** The units that stay, in their order. Imports of the others are led to them. */
  static List<Unit> drop(List<Unit> units, boolean lenient, Problems notes) {
    List<Unit> byPreference = new ArrayList<>(units);
    byPreference.sort(Unit.byPreference());
    Map<String, List<Unit>> kept = new HashMap<>();
    Map<List<Object>, List<Unit>> keptByNames = new HashMap<>();
    Map<FileDecl, FileDecl> replacements = new HashMap<>();
    for (Unit unit : byPreference) {
      List<Unit> alike =
          kept.computeIfAbsent(
              unit.file.fullName() + "/" + unit.fileName(), key -> new ArrayList<>(1));
      Unit original =
          alike.stream()
              .filter(u -> areCopies(u, unit) || (lenient && isBuiltFrom(unit, u)))
              .findFirst()
              .orElse(null);
      List<Unit> namesakes =
          lenient && !unit.file.members.isEmpty()
              ? keptByNames.computeIfAbsent(
                  List.of(unit.file.fullName(), unit.file.members.keySet()),
                  key -> new ArrayList<>(1))
              : new ArrayList<>(1);
      if (original == null) {
        original =
            namesakes.stream()
                .filter(u -> declareTheSame(u.file, unit.file))
                .findFirst()
                .orElse(null);
      }
      if (original == null) {
        alike.add(unit);
        namesakes.add(unit);
      } else {
        replacements.put(unit.file, original.file);
        merge(unit, original, notes);
      }
    }
    List<Unit> staying = units.stream().filter(u -> !replacements.containsKey(u.file)).toList();
    for (Unit unit : staying) {
      for (Import statement : unit.file.imports) {
        statement.file = replacements.getOrDefault(statement.file, statement.file);
      }
    }
    return staying;
  }

  private static void merge(Unit copy, Unit original, Problems notes) {
    original.reachedAs(copy.path == null ? copy.file.importName : copy.importedAs);
    original.served |= copy.served;
    boolean differs =
        (copy.file.proto == null && original.file.proto == null)
            ? !Parser.sameTokens(copy.file.source(), original.file.source())
            : !copy.file.members.keySet().equals(original.file.members.keySet());
    if (differs && copy.origin != Unit.Origin.BUNDLED && original.origin != Unit.Origin.TEXT) {
      notes.passOver(
          PassedOver.COPY,
          Position.of(copy.file.label()),
          "passed over: another version of it is loaded, from " + original.file.label());
    }
  }

  /** Whether the second of two files with one file name adds nothing to the first. */
  static boolean areCopies(Unit first, Unit second) {
    FileDecl a = first.file;
    FileDecl b = second.file;
    if (!a.fullName().equals(b.fullName()) || !b.problems.isEmpty()) {
      return false;
    }
    if (first.origin == Unit.Origin.TEXT && b.proto != null && a.importName.equals(b.importName)) {
      // New text for a file of an existing schema.
      return true;
    }
    if (Collections.disjoint(a.members.keySet(), b.members.keySet())) {
      return false;
    }
    if (BundledImports.isLibraryPackage(a.fullName()) || (a.proto == null) != (b.proto == null)) {
      // Versions of a library's file, or a source file and a descriptor built from it.
      return true;
    }
    return (a.proto != null && b.proto != null)
        ? shape(a.proto).equals(shape(b.proto))
        : Parser.sameTokens(a.source(), b.source());
  }

  private static boolean isBuiltFrom(Unit copy, Unit source) {
    return copy.built
        && !source.built
        && !Collections.disjoint(copy.file.members.keySet(), source.file.members.keySet())
        && copy.file.services.stream()
            .allMatch(service -> source.file.members.containsKey(service.name()));
  }

  /**
   * Whether two texts differ in nothing that the wire sees: only in options, order and the like.
   */
  private static boolean declareTheSame(FileDecl a, FileDecl b) {
    return a.proto == null
        && b.proto == null
        && a.problems.isEmpty()
        && b.problems.isEmpty()
        && a.syntax == b.syntax
        && declarations(a).equals(declarations(b));
  }

  private static Set<List<Object>> declarations(FileDecl file) {
    UnaryOperator<String> plain =
        name -> name.replaceFirst("^\\.?(" + Pattern.quote(file.fullName() + ".") + ")?", "");
    Set<List<Object>> all = new HashSet<>();
    for (Decl decl : file.all) {
      List<Object> parts = new ArrayList<>(List.of(decl.kind(), decl.fullName()));
      if (decl instanceof FieldDecl field) {
        parts.addAll(
            List.of(
                field.number,
                field.label,
                plain.apply(field.typeName.text()),
                field.oneof == null ? "" : field.oneof.name()));
      } else if (decl instanceof EnumValueDecl value) {
        parts.addAll(List.of(value.parent().name(), value.number));
      } else if (decl instanceof MethodDecl method) {
        parts.addAll(
            List.of(
                plain.apply(method.inputName.text()),
                plain.apply(method.outputName.text()),
                method.clientStreaming,
                method.serverStreaming));
      }
      all.add(parts);
    }
    return all;
  }

  /** What a file declares, without the parts that vary with how its descriptor was made. */
  private static List<Object> shape(FileDescriptorProto file) {
    List<Object> shape = new ArrayList<>();
    addShape(file.getMessageTypeList(), file.getEnumTypeList(), file.getExtensionList(), shape);
    for (ServiceDescriptorProto service : file.getServiceList()) {
      shape.add(service.getName());
      for (MethodDescriptorProto method : service.getMethodList()) {
        shape.add(method.toBuilder().clearOptions().build());
      }
    }
    return shape;
  }

  private static void addShape(
      List<DescriptorProto> messages,
      List<EnumDescriptorProto> enums,
      List<FieldDescriptorProto> fields,
      List<Object> shape) {
    for (FieldDescriptorProto field : fields) {
      shape.add(field.toBuilder().clearJsonName().clearOptions().build());
    }
    for (EnumDescriptorProto type : enums) {
      shape.add(type.getName());
      type.getValueList().forEach(value -> shape.add(value.getName() + "=" + value.getNumber()));
    }
    for (DescriptorProto message : messages) {
      shape.add(message.getName());
      List<FieldDescriptorProto> members = new ArrayList<>(message.getFieldList());
      members.addAll(message.getExtensionList());
      addShape(message.getNestedTypeList(), message.getEnumTypeList(), members, shape);
    }
  }
}
