package dev.understudy.fakes.internal.value;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.FieldMask;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.ListValue;
import com.google.protobuf.Message;
import com.google.protobuf.StringValue;
import com.google.protobuf.Struct;
import com.google.protobuf.Value;
import dev.understudy.fakes.internal.convention.Kinds;
import dev.understudy.fakes.internal.rules.Rules;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Makers of the well-known types whose fields cannot be filled one by one. */
final class WellKnown {
  private WellKnown() {}

  static @Nullable Maker maker(Descriptor type, Rules rules) {
    List<?> allowed = rules.all("in");
    Function<Draw, Message> maker =
        switch (type.getFullName()) {
          case "google.protobuf.Value" -> WellKnown::value;
          case "google.protobuf.ListValue" ->
              draw -> ListValue.newBuilder().addValues(value(draw)).build();
          case "google.protobuf.Struct" ->
              draw -> Struct.newBuilder().putFields(Vocabulary.NOUN.any(draw), value(draw)).build();
          case "google.protobuf.FieldMask" ->
              draw ->
                  FieldMask.newBuilder()
                      .addPaths(
                          allowed.isEmpty()
                              ? Vocabulary.NOUN.any(draw)
                              : (String) draw.pick(allowed))
                      .build();
          // Of all types, every client can unpack this one.
          case "google.protobuf.Any" ->
              draw -> Kinds.pack(type, StringValue.of(Formats.slug(draw)));
          default -> null;
        };
    return maker == null ? null : draw -> as(type, maker.apply(draw));
  }

  /** The same message under the schema's own copy of its type. */
  static DynamicMessage as(Descriptor type, Message message) {
    try {
      return DynamicMessage.parseFrom(type, message.toByteString());
    } catch (InvalidProtocolBufferException e) {
      throw new Unsatisfiable("this " + type.getFullName() + " is not the standard one");
    }
  }

  private static Value value(Draw draw) {
    return Value.newBuilder().setStringValue(Formats.slug(draw)).build();
  }
}
