package dev.understudy.stubs.reading;

import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.document.Node;
import dev.understudy.schema.Schema;
import dev.understudy.stubs.internal.template.FakeValues;
import org.jspecify.annotations.Nullable;

/** Makes up the fields that a stub with {@code fake: true} leaves out, and single values. */
public interface ReplyFiller extends FakeValues {
  /**
   * Gets ready to fill one reply of a stub. Called as the stub is read, so it may take its time.
   *
   * @param written the reply as the stub has it, which tells a field left out from one set to zero
   * @throws InvalidInputException if the method's replies cannot be made up
   */
  Filling prepare(Schema schema, MethodDescriptor method, Node written);

  /** Fills one reply each time that it is sent. Safe from any thread, and must not block. */
  @FunctionalInterface
  interface Filling {
    /**
     * The whole reply.
     *
     * @param given the stub's own fields, in which required ones may be missing
     * @param request the latest request, if there is one
     * @param index the reply's position in its stream, from 0
     */
    DynamicMessage fill(DynamicMessage given, @Nullable DynamicMessage request, long index);
  }
}
