package dev.understudy.schema.internal.tree;

import com.google.protobuf.DescriptorProtos.OneofOptions;

/** A oneof, written or implied by a proto3 {@code optional} field. */
public final class OneofDecl extends Decl {
  public final int index;

  public OneofDecl(MessageDecl parent, Token at) {
    super(parent, at);
    index = parent.oneofs.size();
  }

  @Override
  public String kind() {
    return "oneof";
  }

  @Override
  public OneofOptions options() {
    return options instanceof OneofOptions set ? set : OneofOptions.getDefaultInstance();
  }
}
