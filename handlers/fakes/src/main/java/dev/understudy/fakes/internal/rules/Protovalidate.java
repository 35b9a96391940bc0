package dev.understudy.fakes.internal.rules;

import static java.util.Objects.requireNonNull;

import build.buf.protovalidate.Config;
import build.buf.protovalidate.Validator;
import build.buf.protovalidate.ValidatorFactory;
import build.buf.protovalidate.exceptions.CompilationException;
import build.buf.protovalidate.exceptions.ValidationException;
import build.buf.validate.FieldPathElement;
import build.buf.validate.Violation;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import com.google.protobuf.TypeRegistry;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Position;
import dev.understudy.schema.Schema;
import io.grpc.Status;
import java.util.List;

/** The library behind {@link Checker}. It brings CEL with it, so it is made only when needed. */
final class Protovalidate {
  private final Validator validator;

  Protovalidate(Schema schema) {
    // A predefined rule extends the schema's own copy of the rule types, not the library's.
    Descriptor rules = requireNonNull(schema.findMessage("buf.validate.Violations"));
    validator =
        ValidatorFactory.newBuilder()
            .withConfig(
                Config.newBuilder()
                    .setTypeRegistry(TypeRegistry.newBuilder().add(rules).build())
                    .setExtensionRegistry(schema.extensions())
                    .build())
            .build();
  }

  void compile(Descriptor type) {
    try {
      validator.validate(DynamicMessage.getDefaultInstance(type));
    } catch (CompilationException e) {
      throw new InvalidInputException(
          Position.of(type.getFile().getName()),
          "a buf.validate rule in "
              + type.getFullName()
              + ", or in a message inside it, does not compile: "
              + e.getMessage());
    } catch (ValidationException e) {
      // It compiled. That an empty message makes it fail says nothing about real ones.
    }
  }

  List<Breach> check(Message message) {
    try {
      return validator.validate(message).getViolations().stream()
          .map(violation -> breach(violation.toProto()))
          .toList();
    } catch (ValidationException e) {
      throw Status.INTERNAL
          .withDescription(
              "a buf.validate rule of "
                  + message.getDescriptorForType().getFullName()
                  + " cannot be evaluated: "
                  + e.getMessage())
          .withCause(e)
          .asRuntimeException();
    }
  }

  private static Breach breach(Violation violation) {
    List<FieldPathElement> path = violation.getField().getElementsList();
    return new Breach(
        path.isEmpty() ? 0 : path.get(0).getFieldNumber(),
        String.join(".", path.stream().map(Protovalidate::step).toList()),
        violation.getRuleId(),
        violation.getMessage().isEmpty()
            ? "breaks the rule " + violation.getRuleId()
            : violation.getMessage(),
        violation);
  }

  private static String step(FieldPathElement element) {
    return element.getFieldName()
        + switch (element.getSubscriptCase()) {
          case INDEX -> "[" + element.getIndex() + "]";
          case BOOL_KEY -> "[" + element.getBoolKey() + "]";
          case INT_KEY -> "[" + element.getIntKey() + "]";
          case UINT_KEY -> "[" + Long.toUnsignedString(element.getUintKey()) + "]";
          case STRING_KEY -> "[\"" + element.getStringKey() + "\"]";
          case SUBSCRIPT_NOT_SET -> "";
        };
  }
}
