package dev.understudy.fakes.internal.convention;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import com.google.protobuf.Parser;
import com.google.protobuf.UnknownFieldSet;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Reads custom options by number. Depending on where a descriptor came from, an option is an
 * unknown field, a dynamic extension or a generated one; on the wire those are all the same.
 */
public final class RawOptions {
  private RawOptions() {}

  /** Every occurrence of an option, none if it is absent. */
  public static UnknownFieldSet.Field find(Message options, int number) {
    try {
      return UnknownFieldSet.parseFrom(options.toByteString()).getField(number);
    } catch (InvalidProtocolBufferException e) {
      throw new IllegalStateException("protobuf cannot read what it wrote", e);
    }
  }

  /** Whether a message-typed option is present. */
  public static boolean has(Message options, int number) {
    return options.getSerializedSize() > 0
        && !find(options, number).getLengthDelimitedList().isEmpty();
  }

  /**
   * A message-typed option; null if it is absent, or if some other option has taken its number.
   *
   * @param parser asked for only if the option is there, so that its class stays unloaded
   */
  public static <T> @Nullable T read(Message options, int number, Supplier<Parser<T>> parser) {
    return read(ByteString.EMPTY, options, number, parser);
  }

  /** The same, laid over some defaults of the option's type. */
  public static <T> @Nullable T read(
      ByteString defaults, Message options, int number, Supplier<Parser<T>> parser) {
    if (defaults.isEmpty() && !has(options, number)) {
      return null;
    }
    try {
      return parser
          .get()
          .parseFrom(
              defaults.concat(ByteString.copyFrom(find(options, number).getLengthDelimitedList())));
    } catch (InvalidProtocolBufferException e) {
      return null;
    }
  }
}
