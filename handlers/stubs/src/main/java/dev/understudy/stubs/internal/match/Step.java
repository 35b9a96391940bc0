package dev.understudy.stubs.internal.match;

import com.google.common.collect.ContiguousSet;
import com.google.common.collect.Lists;
import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import dev.understudy.call.MetadataValues;
import dev.understudy.schema.Schema;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One step of the path from a {@link Subject} to a value. Equal steps reach the same value. */
sealed interface Step {
  /** The value one step inside a parent, or null if it has none. */
  @Nullable Object from(Object parent);

  /** The path so far, with this step added. */
  String appendTo(String path);

  enum Root implements Step {
    REQUEST,
    SEQUENCE;

    @Override
    public @Nullable Object from(Object parent) {
      Subject subject = (Subject) parent;
      if (this == SEQUENCE) {
        return Lists.transform(subject.requests(), ComparedValues::ofMessage);
      }
      DynamicMessage request = subject.request();
      return request == null ? null : ComparedValues.ofMessage(request);
    }

    @Override
    public String appendTo(String path) {
      return this == SEQUENCE ? "requests" : "";
    }
  }

  /** All values of a metadata key. */
  record Header(String name) implements Step {
    @Override
    public @Nullable Object from(Object parent) {
      List<String> values = ((Subject) parent).metadata().get(name);
      return values == null || !MetadataValues.isBinary(name)
          ? values
          : Lists.transform(
              values, value -> ByteString.copyFrom(Base64.getDecoder().decode(value)));
    }

    @Override
    public String appendTo(String path) {
      return "metadata " + name;
    }
  }

  record Field(FieldDescriptor field) implements Step {
    @Override
    public @Nullable Object from(Object parent) {
      return ComparedValues.ofField((Message) parent, field);
    }

    @Override
    public String appendTo(String path) {
      return path.isEmpty() ? name() : path + "." + name();
    }

    String name() {
      return field.isExtension() ? "[" + field.getFullName() + "]" : field.getName();
    }
  }

  record Key(Object key) implements Step {
    @Override
    public @Nullable Object from(Object parent) {
      return parent instanceof Map<?, ?> map ? map.get(key) : null;
    }

    @Override
    public String appendTo(String path) {
      return path + "[" + (key instanceof String ? "\"" + key + "\"" : key) + "]";
    }
  }

  record Index(int index) implements Step {
    @Override
    public @Nullable Object from(Object parent) {
      return parent instanceof List<?> list && index < list.size() ? list.get(index) : null;
    }

    @Override
    public String appendTo(String path) {
      return path + "[" + index + "]";
    }
  }

  /** Any one element of a list. Only the index takes this step; it gives the list itself. */
  enum Each implements Step {
    ELEMENT;

    @Override
    public @Nullable Object from(Object parent) {
      return parent instanceof List ? parent : null;
    }

    @Override
    public String appendTo(String path) {
      return path;
    }
  }

  enum Place {
    WHOLE,
    START,
    END,
    ANYWHERE
  }

  /**
   * The pieces of a value's text that have a length and a place. Only the index takes this step.
   */
  record Pieces(Place place, int length) implements Step {
    private static final int UNITS_PER_PIECE = 4;

    @Override
    public @Nullable Object from(Object parent) {
      String text = Operators.Regex.text(parent);
      if (text == null || text.length() < length) {
        return null;
      }
      int last = text.length() - length;
      return switch (place) {
        case WHOLE -> List.of(text);
        case START -> List.of(text.substring(0, length));
        case END -> List.of(text.substring(last));
        case ANYWHERE -> {
          Effort.current().spend((long) UNITS_PER_PIECE * last);
          yield Lists.transform(
              ContiguousSet.closed(0, last).asList(),
              start -> text.substring(start, start + length));
        }
      };
    }

    @Override
    public String appendTo(String path) {
      return path;
    }
  }

  /** The full name of the type that an Any holds. */
  enum Packed implements Step {
    TYPE;

    @Override
    public Object from(Object parent) {
      Message any = (Message) parent;
      String url = (String) any.getField(any.getDescriptorForType().findFieldByNumber(1));
      return url.substring(url.lastIndexOf('/') + 1);
    }

    @Override
    public String appendTo(String path) {
      return path.isEmpty() ? "@type" : path + ".@type";
    }
  }

  /** The content of an Any, if it is of this type. */
  record Unpack(Descriptor type, Schema schema) implements Step {
    @Override
    public @Nullable Object from(Object parent) {
      if (!Packed.TYPE.from(parent).equals(type.getFullName())) {
        return null;
      }
      Message any = (Message) parent;
      ByteString bytes = (ByteString) any.getField(any.getDescriptorForType().findFieldByNumber(2));
      try {
        return ComparedValues.ofMessage(DynamicMessage.parseFrom(type, bytes, schema.extensions()));
      } catch (InvalidProtocolBufferException e) {
        return null;
      }
    }

    @Override
    public String appendTo(String path) {
      return path;
    }
  }
}
