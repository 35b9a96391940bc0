package dev.understudy.stubs.verify;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;

/** Whether a request from before a change of schema means the same under the new one. */
final class SchemaDrift {
  private SchemaDrift() {}

  /**
   * True if a field that was set now reads differently, or as another of the old fields. A field
   * may be renamed, widened or removed.
   *
   * @param before the bytes as the old schema reads them
   * @param now the same bytes as the new one does
   */
  static boolean misreads(Message before, Message now) {
    Descriptor type = now.getDescriptorForType();
    for (Map.Entry<FieldDescriptor, Object> set : before.getAllFields().entrySet()) {
      FieldDescriptor field = set.getKey();
      if (field.isExtension()) {
        continue;
      }
      FieldDescriptor named = type.findFieldByName(field.getName());
      FieldDescriptor numbered = type.findFieldByNumber(field.getNumber());
      if (!Objects.equals(named, numbered)
          && (named != null
              || before.getDescriptorForType().findFieldByName(requireNonNull(numbered).getName())
                  != null)) {
        return true;
      }
      if (numbered != null && differs(set.getValue(), now.getField(numbered))) {
        return true;
      }
    }
    return false;
  }

  private static boolean differs(Object before, Object now) {
    if (before instanceof List<?> old && now instanceof List<?> current) {
      return old.size() != current.size()
          || IntStream.range(0, old.size()).anyMatch(i -> differs(old.get(i), current.get(i)));
    }
    if (before instanceof Message old && now instanceof Message current) {
      return misreads(old, current);
    }
    if (before instanceof EnumValueDescriptor old && now instanceof EnumValueDescriptor current) {
      EnumValueDescriptor named = current.getType().findValueByName(old.getName());
      return (named == null ? current : named).getNumber() != old.getNumber();
    }
    return (before instanceof Number && now instanceof Number)
        ? !before.toString().equals(now.toString())
        : !before.equals(now);
  }
}
