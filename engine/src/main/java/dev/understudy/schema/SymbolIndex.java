package dev.understudy.schema;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.FileDescriptor;
import com.google.protobuf.Descriptors.GenericDescriptor;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.ExtensionRegistry;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Files, and their types, services and extensions, by name. The first of a name wins. */
final class SymbolIndex {
  private final List<FileDescriptor> files = new ArrayList<>();
  private final Map<String, FileDescriptor> filesByName = new HashMap<>();
  private final Map<String, GenericDescriptor> symbols = new LinkedHashMap<>();
  private final Map<Descriptor, List<FieldDescriptor>> extensions = new LinkedHashMap<>();

  SymbolIndex(Collection<FileDescriptor> roots) {
    for (FileDescriptor root : roots) {
      add(root);
    }
  }

  /** Adds a file after its imports. Only for use before the index is shared. */
  void add(FileDescriptor file) {
    if (filesByName.putIfAbsent(file.getName(), file) != null) {
      return;
    }
    for (FileDescriptor imported : file.getDependencies()) {
      add(imported);
    }
    files.add(file);
    addAll(file.getServices());
    addScope(file.getMessageTypes(), file.getEnumTypes(), file.getExtensions());
  }

  private void addScope(
      List<Descriptor> messages, List<EnumDescriptor> enums, List<FieldDescriptor> declared) {
    addAll(messages);
    addAll(enums);
    for (FieldDescriptor extension : declared) {
      if (symbols.putIfAbsent(extension.getFullName(), extension) == null) {
        extensions
            .computeIfAbsent(extension.getContainingType(), type -> new ArrayList<>())
            .add(extension);
      }
    }
    for (Descriptor message : messages) {
      addScope(message.getNestedTypes(), message.getEnumTypes(), message.getExtensions());
    }
  }

  private void addAll(List<? extends GenericDescriptor> declarations) {
    for (GenericDescriptor declaration : declarations) {
      symbols.putIfAbsent(declaration.getFullName(), declaration);
    }
  }

  List<FileDescriptor> files() {
    return Collections.unmodifiableList(files);
  }

  @Nullable FileDescriptor findFile(String name) {
    return filesByName.get(name);
  }

  /** A message, enum, service or extension. */
  @Nullable GenericDescriptor find(String fullName) {
    return symbols.get(fullName);
  }

  Set<String> messageNames() {
    Set<String> names = new LinkedHashSet<>();
    for (GenericDescriptor symbol : symbols.values()) {
      if (symbol instanceof Descriptor) {
        names.add(symbol.getFullName());
      }
    }
    return names;
  }

  List<FieldDescriptor> extensionsOf(Descriptor message) {
    return Collections.unmodifiableList(extensions.getOrDefault(message, List.of()));
  }

  ExtensionRegistry newExtensionRegistry() {
    ExtensionRegistry registry = ExtensionRegistry.newInstance();
    for (List<FieldDescriptor> ofOneType : extensions.values()) {
      for (FieldDescriptor extension : ofOneType) {
        if (extension.getJavaType() == FieldDescriptor.JavaType.MESSAGE) {
          registry.add(extension, DynamicMessage.getDefaultInstance(extension.getMessageType()));
        } else {
          registry.add(extension);
        }
      }
    }
    return registry.getUnmodifiable();
  }

  /** Members are looked up through their parents: indexing them would triple the index. */
  @Nullable FileDescriptor findFileOfSymbol(String fullName) {
    GenericDescriptor symbol = symbols.get(fullName);
    if (symbol != null) {
      return symbol.getFile();
    }
    int dot = fullName.lastIndexOf('.');
    String scope = fullName.substring(0, Math.max(0, dot));
    String name = fullName.substring(dot + 1);
    GenericDescriptor parent = symbols.get(scope);
    if (parent != null) {
      return hasMember(parent, name) ? parent.getFile() : null;
    }
    for (FileDescriptor file : files) {
      if (file.getPackage().equals(scope) && hasValue(file.getEnumTypes(), name)) {
        return file;
      }
    }
    return null;
  }

  private static boolean hasMember(GenericDescriptor parent, String name) {
    if (parent instanceof Descriptor message) {
      return message.findFieldByName(name) != null
          || message.getOneofs().stream().anyMatch(oneof -> oneof.getName().equals(name))
          || hasValue(message.getEnumTypes(), name);
    }
    if (parent instanceof EnumDescriptor type) {
      return type.findValueByName(name) != null;
    }
    return parent instanceof ServiceDescriptor service && service.findMethodByName(name) != null;
  }

  /** In protobuf's scoping an enum's values are its siblings. */
  private static boolean hasValue(List<EnumDescriptor> enums, String name) {
    return enums.stream().anyMatch(type -> type.findValueByName(name) != null);
  }
}
