package dev.understudy.schema.internal.link;

import dev.understudy.input.Suggestions;
import dev.understudy.schema.internal.tree.Decl;
import dev.understudy.schema.internal.tree.FieldDecl;
import dev.understudy.schema.internal.tree.FileDecl;
import dev.understudy.schema.internal.tree.TypeDecl;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Works out what to do about a name that is not found. Safe from any thread. */
public final class NameAdvice {
  private static final List<String> SCALARS =
      List.of(
          "string",
          "bytes",
          "bool",
          "int32",
          "int64",
          "uint32",
          "uint64",
          "sint32",
          "sint64",
          "fixed32",
          "fixed64",
          "sfixed32",
          "sfixed64",
          "float",
          "double");

  private final Collection<FileDecl> loaded;
  private @Nullable Map<String, List<Decl>> bySimpleName;

  /** Advice that draws on all these files, imported or not. */
  public NameAdvice(Collection<FileDecl> loaded) {
    this.loaded = loaded;
  }

  /** The end of a message about an unknown type, starting with a semicolon. */
  String forType(String name, VisibleNames.Found found, Decl user, VisibleNames visible) {
    String advice = forDeclared(name, found, user, visible, TypeDecl.class);
    if (advice != null) {
      return advice;
    }
    String simple = simpleName(name);
    String wellKnown = wellKnownFile(simple);
    if (wellKnown != null) {
      String fullName = "google.protobuf." + simple;
      return (name.endsWith(fullName) ? "; " : "; write " + fullName + " and ")
          + addImport("google/protobuf/" + wellKnown + ".proto");
    }
    String scalar =
        switch (name.toLowerCase(Locale.ROOT)) {
          case "int", "integer" -> "int32";
          case "long" -> "int64";
          case "boolean" -> "bool";
          default -> Suggestions.nearest(name, SCALARS);
        };
    String near = nearest(name, visible, TypeDecl.class);
    return near != null || scalar != null
        ? "; did you mean \"" + (near != null ? near : scalar) + "\"?"
        : "; declare it, or import the file that does";
  }

  /** The end of a message about an unknown extension, starting with a semicolon. */
  public String forExtension(
      String name, VisibleNames.Found found, Decl user, VisibleNames visible) {
    String advice = forDeclared(name, found, user, visible, FieldDecl.class);
    if (advice != null) {
      return advice;
    }
    if (name.equals("google.api.http")) {
      return "; " + addImport("google/api/annotations.proto");
    }
    if (name.startsWith("buf.validate.")) {
      return "; " + addImport("buf/validate/validate.proto");
    }
    String near = nearest(name, visible, FieldDecl.class);
    return near != null ? "; did you mean \"" + near + "\"?" : "; import the file that declares it";
  }

  /** Advice for when something of that name is declared, but out of reach. */
  private @Nullable String forDeclared(
      String name,
      VisibleNames.Found found,
      Decl user,
      VisibleNames visible,
      Class<? extends Decl> kind) {
    String suffix = name.startsWith(".") ? name : "." + name;
    Comparator<Decl> likeliest =
        Comparator.comparing((Decl d) -> !("." + d.fullName()).endsWith(suffix))
            .thenComparing(d -> !d.file().fullName().equals(user.file().fullName()))
            .thenComparing(d -> !visible.files().contains(d.file()));
    Decl meant =
        named(simpleName(name)).stream().filter(kind::isInstance).min(likeliest).orElse(null);
    if (meant == null) {
      return null;
    }
    if (!visible.files().contains(meant.file())) {
      VisibleNames withIt = new VisibleNames(List.of(user.file(), meant.file()), false);
      boolean fits = meant.equals(withIt.lookUp(name, user.scope(), false).decl());
      return (fits ? "; " : "; write " + meant.fullName() + " and ")
          + addImport(meant.file().importName);
    }
    return found.shadowedBy() != null && ("." + meant.fullName()).equals(suffix)
        ? ", because the search starts in %s; write \".%s\"".formatted(found.shadowedBy(), name)
        : "; did you mean \"" + meant.fullName() + "\"?";
  }

  private static @Nullable String nearest(
      String name, VisibleNames visible, Class<? extends Decl> kind) {
    if (name.length() < 2) {
      return null;
    }
    Map<String, String> candidates = new LinkedHashMap<>();
    for (FileDecl file : visible.files()) {
      for (Decl decl : file.all) {
        if (isReferable(decl) && kind.isInstance(decl)) {
          candidates.putIfAbsent(decl.name(), name.contains(".") ? decl.fullName() : decl.name());
        }
      }
    }
    return candidates.get(Suggestions.nearest(simpleName(name), candidates.keySet()));
  }

  private synchronized List<Decl> named(String simpleName) {
    if (bySimpleName == null) {
      bySimpleName = new HashMap<>();
      for (FileDecl file : loaded) {
        for (Decl decl : file.all) {
          if (isReferable(decl)) {
            bySimpleName.computeIfAbsent(decl.name(), name -> new ArrayList<>(1)).add(decl);
          }
        }
      }
    }
    return bySimpleName.getOrDefault(simpleName, List.of());
  }

  private static boolean isReferable(Decl decl) {
    return decl instanceof TypeDecl || (decl instanceof FieldDecl field && field.isExtension());
  }

  private static String simpleName(String name) {
    return name.substring(name.lastIndexOf('.') + 1);
  }

  private static String addImport(String file) {
    return "add import \"" + file + "\";";
  }

  private static @Nullable String wellKnownFile(String type) {
    return switch (type) {
      case "Any", "Duration", "Empty", "Timestamp", "Struct" -> type.toLowerCase(Locale.ROOT);
      case "Value", "ListValue", "NullValue" -> "struct";
      case "FieldMask" -> "field_mask";
      default ->
          type.matches("(Double|Float|U?Int32|U?Int64|Bool|String|Bytes)Value")
              ? "wrappers"
              : type.matches("(File|Message|Field|Oneof|Enum|EnumValue|Service|Method)Options")
                  ? "descriptor"
                  : null;
    };
  }
}
