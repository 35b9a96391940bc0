package dev.understudy.schema.internal.tree;

import com.google.protobuf.DescriptorProtos.EnumOptions;
import dev.understudy.input.Suggestions;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An enum. It has no members, because its values belong to the scope around it. */
public final class EnumDecl extends TypeDecl {
  public final List<EnumValueDecl> values = new ArrayList<>();

  public EnumDecl(ContainerDecl parent, Token at) {
    super(parent, at);
  }

  public @Nullable EnumValueDecl value(String name) {
    return scope().members.get(name) instanceof EnumValueDecl value && equals(value.parent())
        ? value
        : null;
  }

  /** Advice for someone who gave a name that is not one of the values. */
  public String noSuchValue(String name) {
    return "no value \"%s\" in enum %s%s"
        .formatted(
            name,
            fullName(),
            Suggestions.didYouMeanOrList(name, values.stream().map(Decl::name).toList()));
  }

  @Override
  public String kind() {
    return "enum";
  }

  @Override
  public EnumOptions options() {
    return options instanceof EnumOptions set ? set : EnumOptions.getDefaultInstance();
  }
}
