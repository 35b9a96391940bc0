package dev.understudy.schema.internal.parse;

import com.google.protobuf.DescriptorProtos.MethodOptions;
import com.squareup.wire.schema.internal.parser.EnumConstantElement;
import com.squareup.wire.schema.internal.parser.EnumElement;
import com.squareup.wire.schema.internal.parser.ExtendElement;
import com.squareup.wire.schema.internal.parser.ExtensionsElement;
import com.squareup.wire.schema.internal.parser.FieldElement;
import com.squareup.wire.schema.internal.parser.MessageElement;
import com.squareup.wire.schema.internal.parser.OneOfElement;
import com.squareup.wire.schema.internal.parser.ReservedElement;
import com.squareup.wire.schema.internal.parser.RpcElement;
import com.squareup.wire.schema.internal.parser.ServiceElement;
import dev.understudy.schema.internal.tree.ContainerDecl;
import dev.understudy.schema.internal.tree.Decl;
import dev.understudy.schema.internal.tree.EnumDecl;
import dev.understudy.schema.internal.tree.EnumValueDecl;
import dev.understudy.schema.internal.tree.FileDecl;
import dev.understudy.schema.internal.tree.MessageDecl;
import dev.understudy.schema.internal.tree.MethodDecl;
import dev.understudy.schema.internal.tree.Mistake;
import dev.understudy.schema.internal.tree.OneofDecl;
import dev.understudy.schema.internal.tree.ServiceDecl;
import dev.understudy.schema.internal.tree.Token;
import dev.understudy.schema.internal.tree.TypeDecl;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Turns Wire's elements into declarations, in the order written. Names and their places come from
 * the statements' own words, which must be stricter in form than Wire demands.
 */
final class Lowering {
  private final FileDecl file;
  private final FieldLowering fields;

  Lowering(FileDecl file) {
    this.file = file;
    fields = new FieldLowering(file, this);
  }

  /** Declares the statements of a block, whose owner may be a oneof. */
  void lower(List<Statement> statements, Decl owner) {
    lower(statements, owner, null);
  }

  private void lower(List<Statement> statements, Decl owner, @Nullable Token extendee) {
    for (Statement statement : statements) {
      try {
        if (!statement.broken && !file.isFullOfProblems()) {
          lower(statement, owner, extendee);
        }
      } catch (Mistake mistake) {
        statement.fail(mistake, file);
      }
      if (statement.broken && owner instanceof TypeDecl type) {
        type.damaged = true;
      }
    }
    file.incomplete |= file.isFullOfProblems();
  }

  private void lower(Statement statement, Decl owner, @Nullable Token extendee) {
    ContainerDecl scope = owner instanceof ContainerDecl own ? own : owner.scope();
    Object element = statement.element;
    if (element instanceof FieldElement field) {
      OneofDecl oneof = owner instanceof OneofDecl around ? around : null;
      fields.lower(statement, field, scope, oneof, extendee);
    } else if (element instanceof EnumConstantElement constant) {
      EnumDecl type = (EnumDecl) owner;
      Token name = name(statement, 0);
      type.values.add(
          declare(new EnumValueDecl(type, name, constant.getTag(), number(statement)), statement));
    } else if (element instanceof MessageElement) {
      message(statement, name(statement, 1), scope);
    } else if (element instanceof EnumElement) {
      EnumDecl type = declare(new EnumDecl(scope, name(statement, 1)), statement);
      type.visibility = statement.visibility;
      scope.enums.add(type);
      lower(statement.children(), type);
    } else if (element instanceof OneOfElement) {
      MessageDecl message = (MessageDecl) owner;
      OneofDecl oneof = declare(new OneofDecl(message, name(statement, 1)), statement);
      message.oneofs.add(oneof);
      lower(fieldsOf(statement), oneof);
    } else if (element instanceof ExtendElement) {
      lower(fieldsOf(statement), scope, messageType(statement, 1));
    } else if (element instanceof ServiceElement) {
      ServiceDecl service = declare(new ServiceDecl(file, name(statement, 1)), statement);
      file.services.add(service);
      lower(statement.children(), service);
    } else if (element instanceof RpcElement rpc) {
      method(statement, rpc, (ServiceDecl) owner);
    } else if (element instanceof ReservedElement) {
      RangeLowering.reserved(statement, (TypeDecl) owner);
    } else if (element instanceof ExtensionsElement) {
      RangeLowering.extensions(statement, (MessageDecl) owner);
    } else {
      throw Expectations.malformed(statement);
    }
  }

  /** Declares a message, or the message of a group. */
  MessageDecl message(Statement statement, Token name, ContainerDecl scope) {
    MessageDecl message = declare(new MessageDecl(scope, name), statement);
    message.written = statement.blockOptions;
    message.visibility = statement.visibility;
    scope.messages.add(message);
    lower(statement.children(), message);
    fields.addOneofsOfOptionalFields(message);
    return message;
  }

  private void method(Statement statement, RpcElement rpc, ServiceDecl service) {
    MethodDecl method = new MethodDecl(service, name(statement, 1));
    method.clientStreaming = rpc.getRequestStreaming();
    method.serverStreaming = rpc.getResponseStreaming();
    int input = method.clientStreaming ? 4 : 3;
    method.inputName = messageType(statement, input);
    method.outputName = messageType(statement, input + (method.serverStreaming ? 5 : 4));
    if (statement.block != null) {
      // An empty block gives empty options, where a semicolon gives none.
      method.options = MethodOptions.getDefaultInstance();
    }
    service.methods.add(declare(method, statement));
  }

  private <T extends Decl> T declare(T decl, Statement statement) {
    decl.written = statement.block == null ? statement.options : statement.blockOptions;
    decl.docs = statement.docs;
    return file.declare(decl);
  }

  private static List<Statement> fieldsOf(Statement statement) {
    if (statement.children().isEmpty()) {
      Token keyword = statement.word(0);
      throw new Mistake(keyword, "this " + keyword.text() + " has no fields; add one or remove it");
    }
    return statement.children();
  }

  static Token name(Statement statement, int index) {
    Token word = statement.word(index);
    if (word.kind() != Token.Kind.NAME) {
      throw Expectations.expected("a name", word, statement);
    }
    return word;
  }

  /** The number that ends a field or an enum value. */
  static Token number(Statement statement) {
    return statement.word(statement.words.size() - 1);
  }

  private static Token messageType(Statement statement, int index) {
    Token word = FieldLowering.type(statement, index);
    if (FieldLowering.scalar(word.text()) != null) {
      throw new Mistake(word, word.describe() + " is not a message; use a message type here");
    }
    return word;
  }
}
