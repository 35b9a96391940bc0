package dev.understudy.stubs.internal.template;

import com.google.common.collect.ImmutableCollection;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumDescriptor;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.FileDescriptor;
import dev.cel.common.CelAbstractSyntaxTree;
import dev.cel.common.ast.CelExpr;
import dev.cel.common.types.CelKind;
import dev.cel.common.types.CelType;
import dev.cel.common.types.CelTypeProvider;
import dev.cel.common.types.CelTypes;
import dev.cel.common.types.EnumType;
import dev.cel.common.types.ListType;
import dev.cel.common.types.MapType;
import dev.cel.common.types.SimpleType;
import dev.cel.common.types.StructType;
import dev.cel.common.types.StructTypeReference;
import dev.understudy.schema.Schema;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A schema's types as CEL's checker sees them: found on demand, with fields in either spelling. */
@SuppressWarnings("Immutable") // A schema is immutable, though not annotated.
final class SchemaTypes implements CelTypeProvider {
  private final Schema schema;

  SchemaTypes(Schema schema) {
    this.schema = schema;
  }

  static CelType of(Descriptor type) {
    return CelTypes.getWellKnownCelType(type.getFullName())
        .orElseGet(() -> StructTypeReference.create(type.getFullName()));
  }

  /** By its name, its JSON name, or the full name of an extension. */
  static @Nullable FieldDescriptor field(Descriptor type, String name, Schema schema) {
    if (name.contains(".")) {
      FieldDescriptor extension = schema.findExtension(name);
      return extension != null && extension.getContainingType().equals(type) ? extension : null;
    }
    FieldDescriptor named = type.findFieldByName(name);
    return named != null
        ? named
        : type.getFields().stream()
            .filter(field -> field.getJsonName().equals(name))
            .findFirst()
            .orElse(null);
  }

  /** The field that a part of a checked expression reads, if that is all that it does. */
  static @Nullable FieldDescriptor fieldRead(
      CelExpr expr, CelAbstractSyntaxTree ast, Schema schema) {
    if (expr.getKind() != CelExpr.ExprKind.Kind.SELECT || expr.select().testOnly()) {
      return null;
    }
    Descriptor owner =
        ast.getType(expr.select().operand().id())
            .filter(type -> type.kind() == CelKind.STRUCT)
            .map(type -> schema.findMessage(type.name()))
            .orElse(null);
    return owner == null ? null : field(owner, expr.select().field(), schema);
  }

  static @Nullable EnumDescriptor findEnum(String name, Schema schema) {
    int dot = name.lastIndexOf('.');
    Descriptor outer = dot < 0 ? null : schema.findMessage(name.substring(0, dot));
    if (outer != null) {
      return outer.findEnumTypeByName(name.substring(dot + 1));
    }
    FileDescriptor file = schema.findFileOfSymbol(name);
    EnumDescriptor found = file == null ? null : file.findEnumTypeByName(name.substring(dot + 1));
    return found != null && found.getFullName().equals(name) ? found : null;
  }

  /** CEL lists the types only in search of an extension, and here those are fields. */
  @Override
  public ImmutableCollection<CelType> types() {
    return ImmutableSet.of();
  }

  @Override
  public Optional<CelType> findType(String name) {
    Descriptor message = schema.findMessage(name);
    if (message != null) {
      return Optional.of(struct(message));
    }
    return Optional.ofNullable(findEnum(name, schema))
        .map(
            type ->
                EnumType.create(
                    name,
                    type.getValues().stream()
                        .collect(
                            ImmutableMap.toImmutableMap(
                                EnumValueDescriptor::getName, EnumValueDescriptor::getNumber))));
  }

  private StructType struct(Descriptor type) {
    ImmutableSet.Builder<String> names = ImmutableSet.builder();
    type.getFields().forEach(field -> names.add(field.getName(), field.getJsonName()));
    if (type.isExtendable()) {
      schema.extensionsOf(type).forEach(extension -> names.add(extension.getFullName()));
    }
    return StructType.create(
        type.getFullName(),
        names.build(),
        name -> Optional.ofNullable(field(type, name, schema)).map(SchemaTypes::of));
  }

  private static CelType of(FieldDescriptor field) {
    if (field.isMapField()) {
      Descriptor entry = field.getMessageType();
      return MapType.create(of(entry.findFieldByNumber(1)), of(entry.findFieldByNumber(2)));
    }
    CelType element =
        switch (field.getType()) {
          case INT32, SINT32, SFIXED32, INT64, SINT64, SFIXED64, ENUM -> SimpleType.INT;
          case UINT32, FIXED32, UINT64, FIXED64 -> SimpleType.UINT;
          case FLOAT, DOUBLE -> SimpleType.DOUBLE;
          case BOOL -> SimpleType.BOOL;
          case STRING -> SimpleType.STRING;
          case BYTES -> SimpleType.BYTES;
          case MESSAGE, GROUP -> of(field.getMessageType());
        };
    return field.isRepeated() ? ListType.create(element) : element;
  }
}
