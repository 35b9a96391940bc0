package dev.understudy.fakes.internal.convention;

import com.google.api.FieldBehavior;
import com.google.api.FieldInfo;
import com.google.api.HttpRule;
import com.google.api.ResourceDescriptor;
import com.google.api.ResourceReference;
import com.google.longrunning.OperationInfo;
import com.google.protobuf.DescriptorProtos;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.UnknownFieldSet;
import dev.understudy.schema.Schema;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Google's API annotations. */
public final class Annotations {
  public static final String OPERATION = "google.longrunning.Operation";

  private static final int OPERATION_INFO = 1049;
  private static final int FIELD_BEHAVIOR = 1052;
  private static final int RESOURCE = 1053;
  private static final int RESOURCE_REFERENCE = 1055;
  private static final int HTTP = 72295728;
  private static final int FIELD_INFO = 291403980;
  private static final Pattern NAME_IN_PATH = Pattern.compile("\\{(?:\\w+\\.)?name=([^}]+)}");

  private Annotations() {}

  public static Set<FieldBehavior> behaviours(FieldDescriptor field) {
    UnknownFieldSet.Field raw = RawOptions.find(field.getOptions(), FIELD_BEHAVIOR);
    List<Long> numbers = new ArrayList<>(raw.getVarintList());
    // When the list is packed, each of these small numbers takes one byte.
    raw.getLengthDelimitedList().forEach(packed -> packed.forEach(b -> numbers.add((long) b)));
    Set<FieldBehavior> behaviours = EnumSet.noneOf(FieldBehavior.class);
    numbers.stream()
        .map(number -> FieldBehavior.forNumber(number.intValue()))
        .filter(Objects::nonNull)
        .forEach(behaviours::add);
    return behaviours;
  }

  public static @Nullable ResourceDescriptor resource(Descriptor type) {
    return RawOptions.read(type.getOptions(), RESOURCE, () -> ResourceDescriptor.parser());
  }

  /** The field that holds the name of an annotated resource. */
  public static @Nullable FieldDescriptor nameField(Descriptor type) {
    ResourceDescriptor resource = resource(type);
    if (resource == null) {
      return null;
    }
    String name = resource.getNameField().isEmpty() ? "name" : resource.getNameField();
    return Identifiers.field(type, Kinds::isText, name, "resource_name");
  }

  /** The forms of a resource's name; none if the type is not annotated. */
  public static List<NamePattern> patterns(Descriptor type) {
    ResourceDescriptor resource = resource(type);
    return resource == null ? List.of() : NamePattern.parse(resource.getPatternList());
  }

  /** The form of the resource name in a method's HTTP path, if it has one. */
  public static List<NamePattern> patterns(MethodDescriptor method) {
    HttpRule rule = RawOptions.read(method.getOptions(), HTTP, () -> HttpRule.parser());
    if (rule == null) {
      return List.of();
    }
    return NamePattern.parse(
        Stream.concat(Stream.of(rule), rule.getAdditionalBindingsList().stream())
            .map(each -> NAME_IN_PATH.matcher(each.getGet() + each.getDelete() + each.getPatch()))
            .filter(path -> path.find())
            .map(path -> path.group(1))
            .toList());
  }

  /** Whether a method's HTTP rule or its idempotency level says that it changes nothing. */
  public static boolean onlyReads(MethodDescriptor method) {
    HttpRule rule = RawOptions.read(method.getOptions(), HTTP, () -> HttpRule.parser());
    return (rule != null && rule.hasGet())
        || method.getOptions().getIdempotencyLevel()
            == DescriptorProtos.MethodOptions.IdempotencyLevel.NO_SIDE_EFFECTS;
  }

  /** The type of resource that a field names, such as {@code pubsub.googleapis.com/Topic}. */
  public static @Nullable String referredType(FieldDescriptor field) {
    ResourceReference reference =
        RawOptions.read(field.getOptions(), RESOURCE_REFERENCE, () -> ResourceReference.parser());
    return reference == null || reference.getType().isEmpty() ? null : reference.getType();
  }

  /** The declared format of a string in lower case, such as {@code uuid4} or {@code ipv6}. */
  public static @Nullable String format(FieldDescriptor field) {
    FieldInfo info = RawOptions.read(field.getOptions(), FIELD_INFO, () -> FieldInfo.parser());
    return info == null || info.getFormatValue() == 0
        ? null
        : info.getFormat().name().toLowerCase(Locale.ROOT);
  }

  /** What the operation that a method returns holds when done, if it says so. */
  public static @Nullable Descriptor operationResult(Schema schema, MethodDescriptor method) {
    return operationType(schema, method, info -> info.getResponseType());
  }

  /** The metadata of the operation that a method returns, if it says so. */
  public static @Nullable Descriptor operationMetadata(Schema schema, MethodDescriptor method) {
    return operationType(schema, method, info -> info.getMetadataType());
  }

  private static @Nullable Descriptor operationType(
      Schema schema, MethodDescriptor method, Function<OperationInfo, String> which) {
    OperationInfo info =
        RawOptions.read(method.getOptions(), OPERATION_INFO, () -> OperationInfo.parser());
    if (info == null || !method.getOutputType().getFullName().equals(OPERATION)) {
      return null;
    }
    Descriptor near = schema.findMessage(method.getFile().getPackage() + "." + which.apply(info));
    return near != null ? near : schema.findMessage(which.apply(info));
  }
}
