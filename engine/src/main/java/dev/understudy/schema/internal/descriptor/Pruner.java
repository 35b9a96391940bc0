package dev.understudy.schema.internal.descriptor;

import com.google.protobuf.DescriptorProtos.DescriptorProto;
import com.google.protobuf.DescriptorProtos.FieldDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.DescriptorProtos.MethodDescriptorProto;
import com.google.protobuf.DescriptorProtos.ServiceDescriptorProto;
import com.google.protobuf.DescriptorProtos.SourceCodeInfo;
import com.google.protobuf.InvalidProtocolBufferException;
import dev.understudy.schema.internal.link.VisibleNames;
import dev.understudy.schema.internal.tree.FileDecl;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntConsumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Takes out of a descriptor what needs a type from a missing import. A field's number and name
 * become reserved, so its data passes as unknown.
 */
final class Pruner {
  /** Begins the name of a type that a text names and that was not found. */
  static final String UNLINKED = "?";

  private final VisibleNames names;
  private final String imports;
  private final Map<String, String> gaps = new LinkedHashMap<>();

  /** As source info has them, from before anything was taken out. */
  private final List<List<Integer>> removed = new ArrayList<>();

  private Pruner(VisibleNames names) {
    this.names = names;
    this.imports = String.join(" or ", names.missingImports());
  }

  static void prune(FileDecl file, VisibleNames names, FileDescriptorProto.Builder proto) {
    if (!names.isIncomplete()) {
      return;
    }
    Pruner pruner = new Pruner(names);
    String scope = proto.getPackage().isEmpty() ? "" : proto.getPackage() + ".";
    for (int i = 0; i < proto.getMessageTypeCount(); i++) {
      pruner.message(
          proto.getMessageTypeBuilder(i),
          scope,
          List.of(FileDescriptorProto.MESSAGE_TYPE_FIELD_NUMBER, i));
    }
    for (int i = 0; i < proto.getServiceCount(); i++) {
      pruner.service(
          proto.getServiceBuilder(i), scope, List.of(FileDescriptorProto.SERVICE_FIELD_NUMBER, i));
    }
    pruner.remove(
        proto.getExtensionList(),
        pruner::isLost,
        proto::removeExtension,
        List.of(),
        FileDescriptorProto.EXTENSION_FIELD_NUMBER);
    if (proto.hasSourceCodeInfo() && !pruner.removed.isEmpty()) {
      proto.setSourceCodeInfo(pruner.moveComments(proto.getSourceCodeInfo()));
    }
    file.gaps = pruner.gaps;
  }

  private void message(DescriptorProto.Builder message, String scope, List<Integer> path) {
    String inside = scope + message.getName() + ".";
    // A map goes whole with its value's type.
    Map<String, String> lostMaps = new HashMap<>();
    for (int i = 0; i < message.getNestedTypeCount(); i++) {
      DescriptorProto.Builder nested = message.getNestedTypeBuilder(i);
      if (nested.getOptions().getMapEntry()) {
        nested.getFieldList().stream()
            .filter(this::isLost)
            .forEach(value -> lostMaps.put("." + inside + nested.getName(), value.getTypeName()));
      } else {
        message(nested, inside, child(path, DescriptorProto.NESTED_TYPE_FIELD_NUMBER, i));
      }
    }
    remove(
        message.getNestedTypeList(),
        nested -> lostMaps.containsKey("." + inside + nested.getName()),
        message::removeNestedType,
        path,
        DescriptorProto.NESTED_TYPE_FIELD_NUMBER);
    remove(
        message.getExtensionList(),
        this::isLost,
        message::removeExtension,
        path,
        DescriptorProto.EXTENSION_FIELD_NUMBER);
    Predicate<FieldDescriptorProto> lost =
        field -> isLost(field) || lostMaps.containsKey(field.getTypeName());
    for (FieldDescriptorProto field : message.getFieldList().stream().filter(lost).toList()) {
      gaps.put(
          inside + field.getName(),
          why(lostMaps.getOrDefault(field.getTypeName(), field.getTypeName())));
      message
          .addReservedName(field.getName())
          .addReservedRangeBuilder()
          .setStart(field.getNumber())
          .setEnd(field.getNumber() + 1);
    }
    remove(
        message.getFieldList(),
        lost,
        message::removeField,
        path,
        DescriptorProto.FIELD_FIELD_NUMBER);
    dropEmptyOneofs(message, path);
  }

  private void dropEmptyOneofs(DescriptorProto.Builder message, List<Integer> path) {
    List<Integer> used =
        message.getFieldList().stream()
            .filter(FieldDescriptorProto::hasOneofIndex)
            .map(FieldDescriptorProto::getOneofIndex)
            .distinct()
            .sorted()
            .toList();
    remove(
        IntStream.range(0, message.getOneofDeclCount()).boxed().toList(),
        index -> !used.contains(index),
        message::removeOneofDecl,
        path,
        DescriptorProto.ONEOF_DECL_FIELD_NUMBER);
    for (FieldDescriptorProto.Builder field : message.getFieldBuilderList()) {
      if (field.hasOneofIndex()) {
        field.setOneofIndex(used.indexOf(field.getOneofIndex()));
      }
    }
  }

  private void service(ServiceDescriptorProto.Builder service, String scope, List<Integer> path) {
    Function<MethodDescriptorProto, Optional<String>> lostType =
        method ->
            Stream.of(method.getInputType(), method.getOutputType())
                .filter(this::isMissing)
                .findFirst();
    for (MethodDescriptorProto method : service.getMethodList()) {
      lostType
          .apply(method)
          .ifPresent(
              type -> gaps.put(scope + service.getName() + "/" + method.getName(), why(type)));
    }
    remove(
        service.getMethodList(),
        method -> lostType.apply(method).isPresent(),
        service::removeMethod,
        path,
        ServiceDescriptorProto.METHOD_FIELD_NUMBER);
  }

  private boolean isLost(FieldDescriptorProto field) {
    return isMissing(field.getTypeName()) || isMissing(field.getExtendee());
  }

  private boolean isMissing(String type) {
    return type.startsWith(UNLINKED) || (type.startsWith(".") && !names.declares(type));
  }

  private String why(String type) {
    return "its type %s is not declared, as the import %s cannot be found; add the folder that it is under with -I"
        .formatted(type.replaceFirst("^[?.]+", ""), imports);
  }

  private <T> void remove(
      List<T> items, Predicate<T> lost, IntConsumer removal, List<Integer> path, int field) {
    List<T> before = List.copyOf(items);
    for (int i = before.size() - 1; i >= 0; i--) {
      if (lost.test(before.get(i))) {
        removal.accept(i);
        removed.add(child(path, field, i));
      }
    }
  }

  /** A comment is tied to its declaration by indexes, which the removals have shifted. */
  private SourceCodeInfo moveComments(SourceCodeInfo encoded) {
    SourceCodeInfo.Builder moved = SourceCodeInfo.newBuilder();
    try {
      for (SourceCodeInfo.Location location :
          SourceCodeInfo.parseFrom(encoded.toByteString()).getLocationList()) {
        List<Integer> path = move(location.getPathList());
        if (path != null) {
          moved.addLocation(location.toBuilder().clearPath().addAllPath(path));
        }
      }
    } catch (InvalidProtocolBufferException e) {
      throw new IllegalStateException("protobuf cannot read what it wrote", e);
    }
    return moved.build();
  }

  private @Nullable List<Integer> move(List<Integer> old) {
    List<Integer> path = new ArrayList<>(old);
    for (List<Integer> gone : removed) {
      int last = gone.size() - 1;
      if (old.size() > last && old.subList(0, last).equals(gone.subList(0, last))) {
        if (old.get(last).equals(gone.get(last))) {
          return null;
        }
        path.set(last, path.get(last) - (old.get(last) > gone.get(last) ? 1 : 0));
      }
    }
    return path;
  }

  private static List<Integer> child(List<Integer> path, int field, int index) {
    return Stream.concat(path.stream(), Stream.of(field, index)).toList();
  }
}
