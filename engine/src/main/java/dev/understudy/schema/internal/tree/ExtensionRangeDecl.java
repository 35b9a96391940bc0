package dev.understudy.schema.internal.tree;

import com.google.protobuf.DescriptorProtos.ExtensionRangeOptions;

/** One range of an {@code extensions} statement. */
public final class ExtensionRangeDecl extends Decl {
  private final Range range;

  public ExtensionRangeDecl(MessageDecl parent, Range range) {
    super(parent, range.at());
    this.range = range;
  }

  public Range range() {
    return ((MessageDecl) parent()).closed(range);
  }

  /** Its options look names up as its message's do. */
  @Override
  public ContainerDecl scope() {
    return parent().scope();
  }

  @Override
  public String kind() {
    return "extension range";
  }

  @Override
  public ExtensionRangeOptions options() {
    return options instanceof ExtensionRangeOptions set
        ? set
        : ExtensionRangeOptions.getDefaultInstance();
  }
}
