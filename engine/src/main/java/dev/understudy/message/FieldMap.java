package dev.understudy.message;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import java.util.AbstractMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A message's fields, listed as the .proto file spells them and found under either spelling. */
final class FieldMap<V extends @Nullable Object> extends AbstractMap<String, V> {
  private final FieldNames names;
  private final Descriptor type;
  private final Map<String, V> values = new LinkedHashMap<>();

  FieldMap(FieldNames names, Descriptor type) {
    this.names = names;
    this.type = type;
  }

  /** An empty map for the same message type. */
  <W> FieldMap<W> emptyCopy() {
    return new FieldMap<>(names, type);
  }

  @Override
  public Set<Entry<String, V>> entrySet() {
    return values.entrySet();
  }

  @Override
  public boolean containsKey(@Nullable Object key) {
    return key instanceof String name && values.containsKey(listed(name));
  }

  @Override
  public @Nullable V get(@Nullable Object key) {
    return key instanceof String name ? values.get(listed(name)) : null;
  }

  @Override
  public @Nullable V put(String key, V value) {
    return values.put(listed(Objects.requireNonNull(key)), value);
  }

  @Override
  public @Nullable V remove(@Nullable Object key) {
    return key instanceof String name ? values.remove(listed(name)) : null;
  }

  private String listed(String key) {
    FieldDescriptor field = names.find(type, key);
    return field == null ? key : names.keyOf(field, true);
  }
}
