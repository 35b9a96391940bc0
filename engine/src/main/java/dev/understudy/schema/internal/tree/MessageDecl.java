package dev.understudy.schema.internal.tree;

import com.google.protobuf.DescriptorProtos.MessageOptions;
import java.util.ArrayList;
import java.util.List;

/** A message, or the type that a group or a map field implies. */
public final class MessageDecl extends TypeDecl {
  public final List<FieldDecl> fields = new ArrayList<>();
  public final List<OneofDecl> oneofs = new ArrayList<>();
  public final List<ExtensionRangeDecl> extensionRanges = new ArrayList<>();

  public MessageDecl(ContainerDecl parent, Token at) {
    super(parent, at);
  }

  public boolean isMapEntry() {
    return options().getMapEntry();
  }

  /** The range with {@code max} replaced by the number that it means in this message. */
  public Range closed(Range range) {
    int max = options().getMessageSetWireFormat() ? Integer.MAX_VALUE - 1 : Range.MAX_FIELD;
    return range.last() == Range.OPEN_END ? new Range(range.first(), max, range.at()) : range;
  }

  @Override
  public String kind() {
    return "message";
  }

  @Override
  public MessageOptions options() {
    return options instanceof MessageOptions set ? set : MessageOptions.getDefaultInstance();
  }
}
