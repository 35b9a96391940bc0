package dev.understudy.stubs.contract;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import dev.understudy.document.FieldPaths;
import dev.understudy.schema.Schema;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a server's schema no longer has of ours. What it has besides does not count. */
final class SchemaDifferences {
  private final Set<String> lines = new LinkedHashSet<>();
  private final Set<List<Descriptor>> compared = new HashSet<>();
  private final Deque<List<Descriptor>> waiting = new ArrayDeque<>();

  private SchemaDifferences() {}

  static List<String> between(List<ServiceDescriptor> services, Schema real) {
    SchemaDifferences found = new SchemaDifferences();
    for (ServiceDescriptor service : services) {
      if (real.servableServices().stream()
          .noneMatch(each -> each.getFullName().equals(service.getFullName()))) {
        found.lines.add(service.getFullName() + ": the service is gone");
      } else {
        service
            .getMethods()
            .forEach(method -> found.method(method, real.findMethod(Schema.nameOf(method))));
      }
    }
    while (!found.waiting.isEmpty()) {
      List<Descriptor> pair = found.waiting.remove();
      pair.get(0).getFields().forEach(field -> found.field(field, pair.get(1)));
    }
    return List.copyOf(found.lines);
  }

  private void method(MethodDescriptor ours, @Nullable MethodDescriptor real) {
    if (real == null) {
      lines.add(Schema.nameOf(ours) + ": the method is gone");
      return;
    }
    if (!kind(ours).equals(kind(real))) {
      lines.add(Schema.nameOf(ours) + ": expected " + kind(ours) + ", got " + kind(real));
    }
    messages(ours.getInputType(), real.getInputType());
    messages(ours.getOutputType(), real.getOutputType());
  }

  private static String kind(MethodDescriptor method) {
    return method.isClientStreaming()
        ? (method.isServerStreaming() ? "a bidirectional call" : "a client stream")
        : method.isServerStreaming() ? "a server stream" : "a unary call";
  }

  /** The name of a message is not on the wire, so only its fields count. */
  private void messages(Descriptor ours, Descriptor real) {
    if (compared.add(List.of(ours, real))) {
      waiting.add(List.of(ours, real));
    }
  }

  private void field(FieldDescriptor ours, Descriptor owner) {
    FieldDescriptor numbered = owner.findFieldByNumber(ours.getNumber());
    // Some servers give their fields' names in camelCase.
    FieldDescriptor real =
        Stream.concat(Stream.ofNullable(numbered), owner.getFields().stream())
            .filter(each -> FieldPaths.areSame(each.getName(), ours.getName()))
            .findFirst()
            .orElse(null);
    if (real == null) {
      lines.add(
          ours.getFullName()
              + ": the field is gone"
              + (numbered == null
                  ? ""
                  : ", and its number "
                      + ours.getNumber()
                      + " is now "
                      + numbered.getName()
                      + "'s"));
    } else if (real.getNumber() != ours.getNumber()) {
      lines.add(
          ours.getFullName()
              + ": expected the number "
              + ours.getNumber()
              + ", got "
              + real.getNumber());
    } else if (!type(ours).equals(type(real))) {
      lines.add(ours.getFullName() + ": expected the type " + type(ours) + ", got " + type(real));
    } else if (ours.getJavaType() == FieldDescriptor.JavaType.MESSAGE) {
      messages(ours.getMessageType(), real.getMessageType());
    } else if (ours.getJavaType() == FieldDescriptor.JavaType.ENUM) {
      for (EnumValueDescriptor value : ours.getEnumType().getValues()) {
        EnumValueDescriptor same = real.getEnumType().findValueByName(value.getName());
        if (same == null || same.getNumber() != value.getNumber()) {
          lines.add(
              value.getFullName()
                  + (same == null
                      ? ": the value is gone"
                      : ": expected the number "
                          + value.getNumber()
                          + ", got "
                          + same.getNumber()));
        }
      }
    }
  }

  private static String type(FieldDescriptor field) {
    return (field.isRepeated() ? "repeated " : "")
        + field.getType().name().toLowerCase(Locale.ROOT);
  }
}
