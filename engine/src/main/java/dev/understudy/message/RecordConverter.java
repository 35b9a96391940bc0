package dev.understudy.message;

import com.google.protobuf.Message;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Builds a record from a message. Components are added later, since one may be of this record. */
final class RecordConverter implements Converter {
  private final Constructor<?> constructor;
  private final List<Converter> components = new ArrayList<>();

  RecordConverter(Class<?> record) {
    Class<?>[] types =
        Arrays.stream(record.getRecordComponents())
            .map(RecordComponent::getType)
            .toArray(Class<?>[]::new);
    try {
      constructor = record.getDeclaredConstructor(types);
    } catch (NoSuchMethodException e) {
      throw new IllegalArgumentException("it has no canonical constructor", e);
    }
    if (!constructor.trySetAccessible()) {
      throw new IllegalArgumentException("its module hides it; open " + record.getPackageName());
    }
  }

  /** Adds the next component, as a converter of the whole message. */
  void add(Converter component) {
    components.add(component);
  }

  @Override
  public Object convert(Object message) {
    Object[] arguments = components.stream().map(part -> part.convert(message)).toArray();
    try {
      return constructor.newInstance(arguments);
    } catch (ReflectiveOperationException e) {
      Throwable cause = e instanceof InvocationTargetException ? e.getCause() : e;
      // A constructor that validates may throw a status, which the caller must see as it is.
      if (cause instanceof RuntimeException own) {
        throw own;
      }
      String type = ((Message) message).getDescriptorForType().getName();
      throw new IllegalArgumentException(constructor + " failed for this " + type, e);
    }
  }
}
