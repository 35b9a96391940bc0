package dev.understudy.schema.internal.tree;

import com.google.protobuf.DescriptorProtos.ServiceOptions;
import java.util.ArrayList;
import java.util.List;

/** A service. */
public final class ServiceDecl extends ContainerDecl {
  public final List<MethodDecl> methods = new ArrayList<>();

  public ServiceDecl(FileDecl parent, Token at) {
    super(parent, at);
  }

  @Override
  public String kind() {
    return "service";
  }

  @Override
  public ServiceOptions options() {
    return options instanceof ServiceOptions set ? set : ServiceOptions.getDefaultInstance();
  }
}
