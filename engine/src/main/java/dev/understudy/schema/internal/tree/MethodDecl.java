package dev.understudy.schema.internal.tree;

import com.google.protobuf.DescriptorProtos.MethodOptions;
import org.jspecify.annotations.Nullable;

/** A method of a service. */
public final class MethodDecl extends Decl {
  public Token inputName = Token.NOWHERE;
  public Token outputName = Token.NOWHERE;
  public boolean clientStreaming;
  public boolean serverStreaming;
  public @Nullable MessageDecl input;
  public @Nullable MessageDecl output;

  public MethodDecl(ServiceDecl parent, Token at) {
    super(parent, at);
  }

  @Override
  public String kind() {
    return "method";
  }

  @Override
  public MethodOptions options() {
    return options instanceof MethodOptions set ? set : MethodOptions.getDefaultInstance();
  }
}
