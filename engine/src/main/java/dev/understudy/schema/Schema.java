package dev.understudy.schema;

import com.google.common.collect.Sets;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.FileDescriptor;
import com.google.protobuf.Descriptors.GenericDescriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.ExtensionRegistry;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import dev.understudy.Internal;
import dev.understudy.Lazy;
import dev.understudy.schema.internal.source.BundledImports;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Linked files, with their services and types indexed by name. Immutable and safe from any thread.
 *
 * <p>Every schema also has the health and reflection services, the well-known types, and {@code
 * google.rpc}'s status and error details. The user's own copy of any of those is used instead.
 */
public final class Schema {
  private final SymbolIndex symbols;
  private final List<ServiceDescriptor> services;
  private final List<ServiceDescriptor> importedServices;
  private final List<ServiceDescriptor> builtInServices;
  private final List<ServiceDescriptor> topicServices = new ArrayList<>();
  private final Map<String, String> gaps;
  private final MethodIndex methods;
  private final Lazy<ExtensionRegistry> extensions;
  private final Comments comments = new Comments();

  /** The services of files that {@code isBundled} accepts are left out of {@link #services}. */
  Schema(
      Collection<FileDescriptor> files,
      Predicate<FileDescriptor> isBundled,
      Map<String, String> gaps) {
    this.gaps = gaps;
    symbols = new SymbolIndex(files);
    List<ServiceDescriptor> own = new ArrayList<>();
    List<ServiceDescriptor> imported = new ArrayList<>();
    for (FileDescriptor file : symbols.files()) {
      for (ServiceDescriptor service : file.getServices()) {
        if (file.getName().equals(Topics.FILE)) {
          topicServices.add(service);
        } else if (!isBuiltIn(service) && service.equals(symbols.find(service.getFullName()))) {
          (isBundled.test(file) ? imported : own).add(service);
        }
      }
    }
    services = List.copyOf(own);
    importedServices = List.copyOf(imported);
    builtInServices = BuiltIns.addServicesTo(symbols);
    methods = new MethodIndex(services, importedServices, builtInServices, topics(), gaps);
    extensions = new Lazy<>(symbols::newExtensionRegistry);
  }

  /** A schema of these files and all that they import. */
  public static Schema of(Collection<FileDescriptor> files) {
    Set<FileDescriptor> given = Set.copyOf(files);
    return new Schema(
        files,
        file -> !given.contains(file) && BundledImports.hasServices(file.getName()),
        Map.of());
  }

  /**
   * All files, imports before importers, with those of the built-in services. The source info of a
   * file loaded from text shows only once its proto is serialised; use {@link #comment}.
   */
  public List<FileDescriptor> files() {
    return symbols.files();
  }

  /**
   * The services of the user's files, in the order of {@link #files}. Leaves out the built-in ones
   * and those that only a bundled import brings in.
   */
  public List<ServiceDescriptor> services() {
    return services;
  }

  /**
   * The {@link #services}, then those of bundled imports, which are served if something answers.
   */
  @Internal
  public List<ServiceDescriptor> servableServices() {
    return Stream.concat(services.stream(), importedServices.stream()).toList();
  }

  /** The services of bundled imports. */
  @Internal
  public List<ServiceDescriptor> importedServices() {
    return importedServices;
  }

  /** The methods that stand for {@link Topics}. */
  @Internal
  public List<MethodDescriptor> topics() {
    return methodsOf(topicServices);
  }

  /** A copy with just these topics: the type of each, by its name. */
  @Internal
  public Schema withTopics(Map<String, Descriptor> types) {
    List<FileDescriptor> files = new ArrayList<>(files());
    files.removeIf(file -> file.getName().equals(Topics.FILE));
    files.add(Topics.describe(types, message("google.protobuf.Empty")));
    return new Schema(
        files,
        file -> importedServices.stream().anyMatch(service -> service.getFile().equals(file)),
        gaps);
  }

  /** The methods of some services, service by service. */
  @Internal
  public static List<MethodDescriptor> methodsOf(List<ServiceDescriptor> services) {
    return services.stream().flatMap(service -> service.getMethods().stream()).toList();
  }

  /** Why fields ({@code pkg.Type.field}) and methods ({@code pkg.Service/Method}) are left out. */
  @Internal
  public Map<String, String> gaps() {
    return gaps;
  }

  /** Health, reflection v1 and reflection v1alpha, in that order. */
  @Internal
  public List<ServiceDescriptor> builtInServices() {
    return builtInServices;
  }

  /** Whether this is the health service or a reflection service, whoever's copy it is. */
  @Internal
  public boolean isBuiltIn(ServiceDescriptor service) {
    return BuiltIns.SERVICES.contains(service.getFullName());
  }

  /**
   * The method that a user means by {@code shop.v1.Orders/Get}, {@code /shop.v1.Orders/Get}, {@code
   * shop.v1.Orders.Get} or, when only one fits, {@code Orders/Get}, {@code Get} or {@code get}.
   * Built-in methods need their service's name.
   *
   * @throws IllegalArgumentException listing the candidates if several fit, or suggesting the
   *     nearest name if none does
   */
  public MethodDescriptor method(String name) {
    return methods.resolve(name);
  }

  /** The user's, imported or built-in method named exactly {@code pkg.Service/Method}, or null. */
  public @Nullable MethodDescriptor findMethod(String fullName) {
    return methods.find(fullName);
  }

  /** The method's name on the wire: {@code pkg.Service/Method}. */
  public static String nameOf(MethodDescriptor method) {
    return MethodIndex.nameOf(method);
  }

  /**
   * The message type that a user means by its full name or, when only one fits, by an ending of it:
   * {@code shop.v1.Order}, {@code v1.Order} or {@code Order}.
   *
   * @throws IllegalArgumentException as {@link #method} does
   */
  public Descriptor message(String name) {
    return MessageNames.resolve(this, name);
  }

  /** The message type with this full name, or null. */
  public @Nullable Descriptor findMessage(String fullName) {
    GenericDescriptor found = symbols.find(fullName);
    if (found == null && BuiltIns.mayDefine(fullName)) {
      found = BuiltIns.types().find(fullName);
    }
    return found instanceof Descriptor message ? message : null;
  }

  /** Every name that {@link #findMessage} finds. */
  @Internal
  public Iterable<String> messageNames() {
    return Sets.union(symbols.messageNames(), BuiltIns.types().messageNames());
  }

  /** The extension with this full name, or null. */
  @Internal
  public @Nullable FieldDescriptor findExtension(String fullName) {
    return symbols.find(fullName) instanceof FieldDescriptor extension ? extension : null;
  }

  /** The known extensions of a message type. */
  @Internal
  public List<FieldDescriptor> extensionsOf(Descriptor message) {
    return symbols.extensionsOf(message);
  }

  /** All extensions, unmodifiable, for {@code DynamicMessage.parseFrom}. */
  public ExtensionRegistry extensions() {
    return extensions.get();
  }

  /** The file with this import name, or null. */
  public @Nullable FileDescriptor findFile(String name) {
    FileDescriptor file = symbols.findFile(name);
    return file == null && name.startsWith("google/") ? BuiltIns.types().findFile(name) : file;
  }

  /** The file that declares a type, field, oneof, enum value, extension, service or method. */
  @Internal
  public @Nullable FileDescriptor findFileOfSymbol(String fullName) {
    FileDescriptor file = symbols.findFileOfSymbol(fullName);
    return file == null && BuiltIns.mayDefine(fullName)
        ? BuiltIns.types().findFileOfSymbol(fullName)
        : file;
  }

  /**
   * The value of a custom option, such as {@code google.api.http}, on a declaration; or null if it
   * is not set. Values are as {@code Message.getField} gives them, with {@code DynamicMessage} for
   * messages. Each call decodes the options afresh.
   *
   * @param options what the declaration's {@code getOptions()} gives
   */
  @Internal
  public @Nullable Object option(Message options, String extensionName) {
    FieldDescriptor extension = findExtension(extensionName);
    if (extension == null
        || !extension
            .getContainingType()
            .getFullName()
            .equals(options.getDescriptorForType().getFullName())) {
      return null;
    }
    try {
      // Decoded as the extension's own type of options, which may be from the user's copy.
      Message decoded =
          DynamicMessage.newBuilder(extension.getContainingType())
              .mergeFrom(options.toByteString(), extensions())
              .buildPartial();
      boolean isSet =
          extension.isRepeated()
              ? decoded.getRepeatedFieldCount(extension) > 0
              : decoded.hasField(extension);
      return isSet ? decoded.getField(extension) : null;
    } catch (InvalidProtocolBufferException e) {
      throw new IllegalArgumentException(
          "the option " + extensionName + " cannot be decoded: " + e.getMessage(), e);
    }
  }

  /** The comment above a declaration, without its markers and outer blank space, or "". */
  public String comment(GenericDescriptor declaration) {
    return comments.leading(declaration);
  }
}
