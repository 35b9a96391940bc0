package dev.understudy.schema.internal.tree;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A declaration that holds named declarations: a file, a message or a service. */
public abstract class ContainerDecl extends Decl {
  /** By simple name. Includes the values of the enums declared here. */
  public final Map<String, Decl> members = new HashMap<>();

  public final List<MessageDecl> messages = new ArrayList<>();
  public final List<EnumDecl> enums = new ArrayList<>();
  public final List<FieldDecl> extensions = new ArrayList<>();

  ContainerDecl(@Nullable Decl parent, Token at) {
    super(parent, at);
  }
}
