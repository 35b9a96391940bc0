package dev.understudy.schema.internal.descriptor;

import com.google.protobuf.DescriptorProtos.DescriptorProto;
import com.google.protobuf.DescriptorProtos.Edition;
import com.google.protobuf.DescriptorProtos.EnumDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.DescriptorProtos.SymbolVisibility;
import dev.understudy.schema.internal.tree.Syntax;

/** The parts of descriptors that only editions have, and only protobuf-java 4 can reach. */
final class EditionProtos {
  private EditionProtos() {}

  static Syntax syntaxOf(FileDescriptorProto proto) {
    return switch (proto.getEdition()) {
      case EDITION_2023 -> Syntax.EDITION_2023;
      case EDITION_2024 -> Syntax.EDITION_2024;
      default -> Syntax.EDITION_2026;
    };
  }

  static String visibilityOf(DescriptorProto proto) {
    return word(proto.getVisibility());
  }

  static String visibilityOf(EnumDescriptorProto proto) {
    return word(proto.getVisibility());
  }

  static void setEdition(FileDescriptorProto.Builder proto, Syntax syntax) {
    proto.setSyntax("editions").setEdition(Edition.forNumber(syntax.number));
  }

  static void addOptionImport(FileDescriptorProto.Builder proto, String name) {
    proto.addOptionDependency(name);
  }

  static void setVisibility(DescriptorProto.Builder proto, String word) {
    proto.setVisibility(visibility(word));
  }

  static void setVisibility(EnumDescriptorProto.Builder proto, String word) {
    proto.setVisibility(visibility(word));
  }

  private static SymbolVisibility visibility(String word) {
    return word.equals("local")
        ? SymbolVisibility.VISIBILITY_LOCAL
        : SymbolVisibility.VISIBILITY_EXPORT;
  }

  private static String word(SymbolVisibility visibility) {
    return visibility == SymbolVisibility.VISIBILITY_LOCAL
        ? "local"
        : visibility == SymbolVisibility.VISIBILITY_EXPORT ? "export" : "";
  }
}
