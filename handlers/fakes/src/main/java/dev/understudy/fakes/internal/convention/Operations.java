package dev.understudy.fakes.internal.convention;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Makes {@code google.longrunning.Operation} messages. */
public final class Operations {
  private static final Pattern LOCATION =
      Pattern.compile("projects/[^/]{1,200}/locations/[^/]{1,200}(?=/|$)");

  private Operations() {}

  /** The name of an operation on a resource. Google's lie in the resource's location. */
  public static String name(String resource, String id) {
    Matcher location = LOCATION.matcher(resource);
    return (location.lookingAt() ? location.group() + "/" : "") + "operations/" + id;
  }

  /** An operation that has succeeded. */
  public static DynamicMessage done(
      Descriptor type, String name, Message result, @Nullable Message metadata) {
    FieldDescriptor response = type.findFieldByName("response");
    DynamicMessage.Builder operation =
        DynamicMessage.newBuilder(type)
            .setField(type.findFieldByName("name"), name)
            .setField(type.findFieldByName("done"), true)
            .setField(response, Kinds.pack(response.getMessageType(), result));
    if (metadata != null) {
      operation.setField(
          type.findFieldByName("metadata"), Kinds.pack(response.getMessageType(), metadata));
    }
    return operation.build();
  }
}
