package dev.understudy.imports.gripmock;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import com.google.common.collect.Lists;
import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.understudy.call.MetadataValues;
import dev.understudy.imports.go.GoValues.Digits;
import dev.understudy.imports.go.GoValues.Nothing;
import dev.understudy.stubs.internal.match.Effort;
import java.util.AbstractMap;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * A message as GripMock's matchers and templates see it, which is not its JSON: every field by its
 * name in the schema, defaults included, with no special form for well-known types. Fields are read
 * when asked for.
 */
final class RequestView extends AbstractMap<String, Object> {
  /** GripMock takes these out before it looks at the headers. */
  private static final Set<String> HIDDEN_HEADERS =
      Set.of(":authority", "content-type", "grpc-accept-encoding", "user-agent", "accept-encoding");

  private final Message message;

  RequestView(Message message) {
    this.message = message;
  }

  static boolean hidesHeader(String name) {
    return HIDDEN_HEADERS.contains(name) || MetadataValues.isReserved(name);
  }

  static Map<String, Object> ofHeaders(Map<String, List<String>> metadata) {
    Map<String, Object> headers = new TreeMap<>();
    metadata.forEach(
        (name, values) -> {
          if (!hidesHeader(name)) {
            headers.put(
                name,
                values.stream()
                    .map(
                        value ->
                            MetadataValues.isBinary(name)
                                ? new String(Base64.getDecoder().decode(value), UTF_8)
                                : value)
                    .collect(joining(";")));
          }
        });
    return headers;
  }

  @Override
  public boolean containsKey(Object key) {
    return present(key) != null;
  }

  @Override
  public int size() {
    return (int)
        message.getDescriptorForType().getFields().stream()
            .filter(field -> containsKey(field.getName()))
            .count();
  }

  @Override
  public @Nullable Object get(Object key) {
    FieldDescriptor field = present(key);
    if (field == null) {
      return null;
    }
    if (!field.isRepeated()) {
      return field.getJavaType() == FieldDescriptor.JavaType.MESSAGE && !message.hasField(field)
          ? Nothing.NIL
          : valueOf(field, message.getField(field));
    }
    List<?> items = (List<?>) message.getField(field);
    if (!field.isMapField()) {
      return Lists.transform(items, item -> valueOf(field, item));
    }
    Effort.current().spend(10L * items.size());
    Map<String, Object> map = new TreeMap<>();
    FieldDescriptor value = field.getMessageType().findFieldByNumber(2);
    for (Object item : items) {
      if (((Message) item).getField(field.getMessageType().findFieldByNumber(1))
          instanceof String name) {
        map.put(name, valueOf(value, ((Message) item).getField(value)));
      }
    }
    return map;
  }

  @Override
  public Set<Map.Entry<String, Object>> entrySet() {
    Map<String, Object> all = new TreeMap<>();
    for (FieldDescriptor field : message.getDescriptorForType().getFields()) {
      Optional.ofNullable(get(field.getName())).ifPresent(value -> all.put(field.getName(), value));
    }
    return all.entrySet();
  }

  /** An empty list or map has no key. */
  private @Nullable FieldDescriptor present(Object key) {
    FieldDescriptor field = message.getDescriptorForType().findFieldByName(key.toString());
    return field == null || (field.isRepeated() && message.getRepeatedFieldCount(field) == 0)
        ? null
        : field;
  }

  static Object valueOf(FieldDescriptor field, Object value) {
    return switch (field.getType()) {
      case UINT32, FIXED32 -> new Digits(Integer.toUnsignedString((Integer) value));
      case UINT64, FIXED64 -> new Digits(Long.toUnsignedString((Long) value));
      case INT32, SINT32, SFIXED32, INT64, SINT64, SFIXED64 -> new Digits(value.toString());
      // GripMock widens its bits, so that a stub's 0.1 never equals a float's. Nobody wants that.
      case FLOAT -> Double.valueOf(value.toString());
      case BYTES -> {
        Effort.current().spendOnText(((ByteString) value).size());
        yield Base64.getEncoder().encodeToString(((ByteString) value).toByteArray());
      }
      case ENUM -> {
        EnumValueDescriptor known =
            field.getEnumType().findValueByNumber(((EnumValueDescriptor) value).getNumber());
        yield field.getEnumType().getFullName().equals("google.protobuf.NullValue")
            ? Nothing.NIL
            : known == null ? "" : known.getName();
      }
      case MESSAGE, GROUP -> new RequestView((Message) value);
      case DOUBLE, BOOL, STRING -> value;
    };
  }
}
