package dev.understudy.schema.internal.tree;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A message or an enum. */
public abstract class TypeDecl extends ContainerDecl {
  public final List<Range> reservedRanges = new ArrayList<>();

  /** Each token's text is the name itself, without quotes. */
  public final List<Token> reservedNames = new ArrayList<>();

  /** "export", "local", or empty if neither is written. */
  public String visibility = "";

  /** Whether a statement inside could not be read, so that members may be missing. */
  public boolean damaged;

  private @Nullable String absoluteName;

  TypeDecl(ContainerDecl parent, Token at) {
    super(parent, at);
  }

  /** The name with a leading dot, one copy of which serves every descriptor that refers here. */
  public String absoluteName() {
    String known = absoluteName;
    if (known == null) {
      known =
          parent() instanceof TypeDecl outer
              ? outer.absoluteName() + "." + name()
              : file().fullName().isEmpty() ? "." + name() : "." + file().fullName() + "." + name();
      absoluteName = known;
    }
    return known;
  }
}
