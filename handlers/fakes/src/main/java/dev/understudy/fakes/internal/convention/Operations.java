package dev.understudy.fakes.internal.convention;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;

/** Makes {@code google.longrunning.Operation} messages. */
public final class Operations {
  private Operations() {}

  /** An operation that has succeeded. */
  public static DynamicMessage.Builder done(Descriptor type, String name, Message result) {
    FieldDescriptor response = type.findFieldByName("response");
    return DynamicMessage.newBuilder(type)
        .setField(type.findFieldByName("name"), name)
        .setField(type.findFieldByName("done"), true)
        .setField(response, Kinds.pack(response.getMessageType(), result));
  }
}
