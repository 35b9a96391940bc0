package dev.understudy.schema.internal.tree;

import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileOptions;
import com.google.protobuf.DescriptorProtos.SourceCodeInfo;
import com.google.protobuf.Descriptors.FileDescriptor;
import dev.understudy.input.Position;
import dev.understudy.input.Problem;
import dev.understudy.input.SourceText;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A file, parsed from text or lifted from a descriptor. */
public final class FileDecl extends ContainerDecl {
  /** More problems than this in one file are rarely worth reading, and each takes time to word. */
  public static final int MAX_PROBLEMS = 50;

  public final List<Import> imports = new ArrayList<>();
  public final List<ServiceDecl> services = new ArrayList<>();

  /** Every declaration, the file first, parents before their children. */
  public final List<Decl> all = new ArrayList<>(List.of(this));

  public final List<Problem> problems = new ArrayList<>();

  /** Why fields ({@code pkg.Type.field}) and methods ({@code pkg.Service/Method}) are left out. */
  public Map<String, String> gaps = Map.of();

  /** Null unless options may be dropped whose package is not imported. It gets each of those. */
  public @Nullable List<Token> strayOptions;

  public Syntax syntax = Syntax.PROTO2;
  public Token packageName = Token.NOWHERE;

  /** The name by which descriptors and reflection know the file. */
  public String importName = "";

  /** Whether a problem hides some declarations, so that a name's absence proves nothing. */
  public boolean incomplete;

  /** The comments, once they have been taken from the declarations; null if there are none. */
  public @Nullable SourceCodeInfo sourceInfo;

  /** What the file was lifted from, if it has no text. */
  public @Nullable FileDescriptorProto proto;

  /** The outcome of loading. A file that came as a descriptor starts with that one. */
  public @Nullable FileDescriptor descriptor;

  private final String label;
  private Supplier<SourceText> source;

  public FileDecl(SourceText text) {
    super(null, Token.NOWHERE);
    label = text.name();
    source = () -> text;
  }

  /** The file's text; empty if it has none. */
  public SourceText source() {
    return source.get();
  }

  /** Lets go of the text, most of a large schema's weight, which is rarely needed again. */
  public void forgetSource(Supplier<SourceText> reread) {
    source =
        () -> {
          SourceText text = reread.get();
          source = () -> text;
          return text;
        };
  }

  /** What problems call this file. */
  public String label() {
    return label;
  }

  /** Adds a declaration to the file and to its scope, where its name must be new. */
  public <T extends Decl> T declare(T decl) {
    all.add(decl);
    Decl first = decl.scope().members.putIfAbsent(decl.name(), decl);
    if (first != null) {
      decl.error(clash(decl, first) + "; rename one of them");
    }
    return decl;
  }

  /** Says that two declarations have one name, and where the first is. */
  public static String clash(Decl second, Decl first) {
    String why = "";
    if (first instanceof EnumValueDecl || second instanceof EnumValueDecl) {
      why = " (an enum's values share the scope around the enum)";
    } else if (isMapEntry(first) || isMapEntry(second)) {
      why = " (a map field declares a message of this name)";
    }
    return "\"%s\" is already declared at %s%s".formatted(second.fullName(), first.position(), why);
  }

  private static boolean isMapEntry(Decl decl) {
    return decl instanceof MessageDecl message && message.isMapEntry();
  }

  /** Whether further problems would go unreported. */
  public boolean isFullOfProblems() {
    return problems.size() > MAX_PROBLEMS;
  }

  void report(Token place, String message) {
    Position whole = Position.of(label());
    if (problems.size() == MAX_PROBLEMS) {
      problems.add(
          new Problem(whole, "more problems follow; mend these " + MAX_PROBLEMS + " first"));
    } else if (!isFullOfProblems()) {
      problems.add(
          place.line() == 0
              ? new Problem(whole, message)
              : source().problem(place.line(), place.column(), message));
    }
  }

  @Override
  public String fullName() {
    return packageName.text();
  }

  @Override
  public ContainerDecl scope() {
    return this;
  }

  @Override
  public String kind() {
    return "file";
  }

  @Override
  public FileOptions options() {
    return options instanceof FileOptions set ? set : FileOptions.getDefaultInstance();
  }
}
