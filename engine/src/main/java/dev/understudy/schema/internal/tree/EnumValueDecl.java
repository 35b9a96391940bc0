package dev.understudy.schema.internal.tree;

import com.google.protobuf.DescriptorProtos.EnumValueOptions;

/** A value of an enum. */
public final class EnumValueDecl extends Decl {
  public final int number;
  public final Token numberAt;

  public EnumValueDecl(EnumDecl parent, Token at, int number, Token numberAt) {
    super(parent, at);
    this.number = number;
    this.numberAt = numberAt;
  }

  @Override
  public ContainerDecl scope() {
    return parent().scope();
  }

  @Override
  public String kind() {
    return "enum value";
  }

  @Override
  public EnumValueOptions options() {
    return options instanceof EnumValueOptions set ? set : EnumValueOptions.getDefaultInstance();
  }
}
