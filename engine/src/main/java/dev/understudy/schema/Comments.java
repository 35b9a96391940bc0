package dev.understudy.schema;

import static java.util.stream.Collectors.joining;

import com.google.protobuf.DescriptorProtos.DescriptorProto;
import com.google.protobuf.DescriptorProtos.EnumDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.DescriptorProtos.ServiceDescriptorProto;
import com.google.protobuf.DescriptorProtos.SourceCodeInfo;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumDescriptor;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.FileDescriptor;
import com.google.protobuf.Descriptors.GenericDescriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Descriptors.OneofDescriptor;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import com.google.protobuf.InvalidProtocolBufferException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Finds declarations' comments in their files' source info, indexing each file on first use. */
final class Comments {
  private final Map<FileDescriptor, Map<List<Integer>, String>> byFile = new ConcurrentHashMap<>();

  String leading(GenericDescriptor declaration) {
    return byFile
        .computeIfAbsent(declaration.getFile(), Comments::index)
        .getOrDefault(path(declaration), "")
        .lines()
        .map(line -> line.startsWith(" ") ? line.substring(1) : line)
        .collect(joining("\n"))
        .strip();
  }

  private static Map<List<Integer>, String> index(FileDescriptor file) {
    Map<List<Integer>, String> comments = new HashMap<>();
    for (SourceCodeInfo.Location location : locations(file)) {
      if (location.hasLeadingComments()) {
        comments.put(List.copyOf(location.getPathList()), location.getLeadingComments());
      }
    }
    return comments;
  }

  /** A file that was loaded from text has them still encoded. */
  private static List<SourceCodeInfo.Location> locations(FileDescriptor file) {
    try {
      return SourceCodeInfo.parseFrom(file.toProto().getSourceCodeInfo().toByteString())
          .getLocationList();
    } catch (InvalidProtocolBufferException e) {
      throw new IllegalStateException("protobuf cannot read what it wrote", e);
    }
  }

  /** The field numbers and indexes that lead from the file's proto to the declaration's. */
  private static List<Integer> path(@Nullable GenericDescriptor declaration) {
    if (declaration instanceof Descriptor message) {
      return path(
          message.getContainingType(),
          message.getContainingType() == null
              ? FileDescriptorProto.MESSAGE_TYPE_FIELD_NUMBER
              : DescriptorProto.NESTED_TYPE_FIELD_NUMBER,
          message.getIndex());
    }
    if (declaration instanceof EnumDescriptor type) {
      return path(
          type.getContainingType(),
          type.getContainingType() == null
              ? FileDescriptorProto.ENUM_TYPE_FIELD_NUMBER
              : DescriptorProto.ENUM_TYPE_FIELD_NUMBER,
          type.getIndex());
    }
    if (declaration instanceof FieldDescriptor field && field.isExtension()) {
      return path(
          field.getExtensionScope(),
          field.getExtensionScope() == null
              ? FileDescriptorProto.EXTENSION_FIELD_NUMBER
              : DescriptorProto.EXTENSION_FIELD_NUMBER,
          field.getIndex());
    }
    if (declaration instanceof FieldDescriptor field) {
      return path(field.getContainingType(), DescriptorProto.FIELD_FIELD_NUMBER, field.getIndex());
    }
    if (declaration instanceof OneofDescriptor oneof) {
      return path(
          oneof.getContainingType(), DescriptorProto.ONEOF_DECL_FIELD_NUMBER, oneof.getIndex());
    }
    if (declaration instanceof EnumValueDescriptor value) {
      return path(value.getType(), EnumDescriptorProto.VALUE_FIELD_NUMBER, value.getIndex());
    }
    if (declaration instanceof ServiceDescriptor service) {
      return path(null, FileDescriptorProto.SERVICE_FIELD_NUMBER, service.getIndex());
    }
    if (declaration instanceof MethodDescriptor method) {
      return path(
          method.getService(), ServiceDescriptorProto.METHOD_FIELD_NUMBER, method.getIndex());
    }
    return new ArrayList<>();
  }

  private static List<Integer> path(@Nullable GenericDescriptor parent, int field, int index) {
    List<Integer> path = path(parent);
    path.add(field);
    path.add(index);
    return path;
  }
}
