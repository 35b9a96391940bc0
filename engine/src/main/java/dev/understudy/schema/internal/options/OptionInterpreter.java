package dev.understudy.schema.internal.options;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import dev.understudy.input.Suggestions;
import dev.understudy.schema.internal.link.NameAdvice;
import dev.understudy.schema.internal.tree.Cursor;
import dev.understudy.schema.internal.tree.Decl;
import dev.understudy.schema.internal.tree.FieldDecl;
import dev.understudy.schema.internal.tree.FileDecl;
import dev.understudy.schema.internal.tree.MessageDecl;
import dev.understudy.schema.internal.tree.Mistake;
import dev.understudy.schema.internal.tree.Option;
import dev.understudy.schema.internal.tree.Token;
import java.util.Map;
import java.util.concurrent.ConcurrentMap;

/** Turns the options written in a linked file into options messages. */
public final class OptionInterpreter {
  private final FileDecl file;
  private final Extensions extensions;

  private final Map<ByteString, Message> decoded;

  private OptionInterpreter(FileDecl file, NameAdvice advice, Map<ByteString, Message> decoded) {
    this.file = file;
    this.decoded = decoded;
    extensions = new Extensions(file, advice);
  }

  /**
   * Sets the options and default value of each of the file's declarations.
   *
   * @param decoded a cache for all the files of a load, since the same options recur
   */
  public static void interpret(
      FileDecl file, NameAdvice advice, ConcurrentMap<ByteString, Message> decoded) {
    OptionInterpreter interpreter = new OptionInterpreter(file, advice, decoded);
    // Standard options come first, because they decide how this file's custom ones are encoded.
    interpreter.interpretAll(false);
    interpreter.interpretAll(true);
    for (Decl decl : file.all) {
      if (decl instanceof FieldDecl field && field.writtenDefault != null) {
        Defaults.interpret(field, field.writtenDefault);
      }
    }
  }

  private void interpretAll(boolean custom) {
    for (Decl decl : file.all) {
      if (!decl.written.isEmpty() && !file.isFullOfProblems()) {
        interpret(decl, custom);
      }
    }
  }

  private void interpret(Decl decl, boolean custom) {
    ByteString encoded = ByteString.EMPTY;
    OptionTarget target = null;
    for (Option option : decl.written) {
      if (option.isCustom() != custom) {
        continue;
      }
      target = target != null ? target : new OptionTarget(decl, extensions);
      try {
        encoded = encoded.concat(encode(option, 0, target.optionsType(), "", target));
      } catch (Mistake mistake) {
        mistake.reportIn(file);
      } catch (AlreadyReported e) {
        // The file has no descriptor anyway; its other options can still be checked.
      }
    }
    if (target == null) {
      return;
    }
    try {
      decl.options = decode(decl.options(), encoded);
    } catch (InvalidProtocolBufferException e) {
      decl.error(decl.written.get(0).at(), "these options cannot be stored: " + e.getMessage());
    }
  }

  /** With no registry, so that custom options stay unknown fields, byte for byte. */
  private Message decode(Message before, ByteString added) throws InvalidProtocolBufferException {
    ByteString bytes =
        before.getSerializedSize() == 0 ? added : before.toByteString().concat(added);
    Message options = decoded.get(bytes);
    if (options == null || options.getClass() != before.getClass()) {
      options = before.getParserForType().parseFrom(bytes);
      decoded.put(bytes, options);
    }
    return options;
  }

  /** Encodes the rest of an option, from one part of its name on, as a field of {@code owner}. */
  private ByteString encode(
      Option option, int index, MessageDecl owner, String ownerPath, OptionTarget target) {
    Option.Part part = option.name().get(index);
    FieldDecl field =
        part.isExtension()
            ? extensions.find(part.token(), owner, target.decl(), target.decl().scope())
            : standardOrNested(part.token(), index, owner, target);
    target.checkUse(field, part.token());
    String path = ownerPath + "/" + field.number;
    boolean wasSet = !target.markSet(path);
    if (index == option.name().size() - 1) {
      if (wasSet && !field.isRepeated()) {
        throw new Mistake(option.at(), "option " + option.nameText() + " is already set; keep one");
      }
      return Encoder.field(field, value(option, field, path, target));
    }
    if (!(field.typeDecl instanceof MessageDecl inner)) {
      throw new Mistake(
          option.name().get(index + 1).token(), part + " is not a message; set it as a whole");
    }
    if (field.isRepeated()) {
      throw new Mistake(
          part.token(), part + " is repeated; set each element whole, as " + part + " = { ... }");
    }
    return Encoder.field(field, encode(option, index + 1, inner, path, target));
  }

  private FieldDecl standardOrNested(
      Token name, int index, MessageDecl owner, OptionTarget target) {
    if (index == 0 && name.is("features") && !file.syntax.isEdition()) {
      throw new Mistake(name, "features need an edition; start the file with edition = \"2023\";");
    }
    if (index == 0 && name.is("map_entry")) {
      throw new Mistake(name, "map_entry cannot be set; declare a map<key, value> field instead");
    }
    if (index == 0 && name.is("uninterpreted_option")) {
      throw new Mistake(name, "uninterpreted_option is for compilers' own use; remove it");
    }
    if (owner.members.get(name.text()) instanceof FieldDecl field && !field.isExtension()) {
      return field;
    }
    if (index > 0) {
      throw AggregateReader.noSuchField(name, owner);
    }
    String advice =
        Suggestions.didYouMean(name.text(), owner.fields.stream().map(Decl::name).toList());
    throw new Mistake(
        name,
        "unknown %s option %s%s"
            .formatted(
                target.decl().kind(),
                name.describe(),
                advice.isEmpty() ? "; a custom option's name goes in parentheses" : advice));
  }

  private static Object value(Option option, FieldDecl field, String path, OptionTarget target) {
    Cursor in = new Cursor(option.value());
    if (!(field.typeDecl instanceof MessageDecl type)) {
      return target.checked(
          OptionScalars.read(in, field, OptionScalars.Dialect.OPTION), option.at());
    }
    if (!in.peek().is("{")) {
      throw new Mistake(
          in.peek(),
          "option %s is a message; write %<s = { name: value }, or %<s.name = value"
              .formatted(option.nameText()));
    }
    return new AggregateReader(in, target).message(type, path);
  }
}
