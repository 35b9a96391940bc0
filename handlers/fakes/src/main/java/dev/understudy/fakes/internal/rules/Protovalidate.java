package dev.understudy.fakes.internal.rules;

import static java.util.Objects.requireNonNullElse;

import build.buf.protovalidate.Config;
import build.buf.protovalidate.Validator;
import build.buf.protovalidate.ValidatorFactory;
import build.buf.protovalidate.exceptions.CompilationException;
import build.buf.protovalidate.exceptions.ValidationException;
import build.buf.validate.FieldPathElement;
import build.buf.validate.Violation;
import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import com.google.protobuf.TypeRegistry;
import dev.understudy.fakes.internal.convention.Kinds;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Position;
import dev.understudy.schema.Schema;
import io.grpc.Status;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** The library behind {@link Checker}. It brings CEL with it, so it is made only when needed. */
final class Protovalidate {
  private final Validator validator;
  private final RestatedTypes asDeclared = new RestatedTypes(false);
  private final RestatedTypes widened = new RestatedTypes(true);
  private final Map<Descriptor, Boolean> needsWidening = new ConcurrentHashMap<>();

  Protovalidate(Schema schema) {
    // A predefined rule extends the schema's own copy of the rule types, not the library's.
    Descriptor rules =
        requireNonNullElse(
            schema.findMessage("buf.validate.Violations"), Violation.getDescriptor());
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
      validator.validate(restate(DynamicMessage.getDefaultInstance(type)));
    } catch (CompilationException e) {
      throw new InvalidInputException(
          Position.of(type.getFile().getName()),
          "a validation rule in "
              + type.getFullName()
              + ", or in a message inside it, does not compile: "
              + e.getMessage());
    } catch (ValidationException e) {
      // It compiled. That an empty message makes it fail says nothing about real ones.
    }
  }

  List<Breach> check(Message message) {
    try {
      return validator.validate(restate(message)).getViolations().stream()
          .filter(violation -> !isOfAnIgnoredEmpty(violation, message.getDescriptorForType()))
          .map(
              violation ->
                  breach(Widening.asDeclared(violation.toProto(), message.getDescriptorForType())))
          .distinct()
          .toList();
    } catch (ValidationException e) {
      throw Status.INTERNAL
          .withDescription(
              "a validation rule of "
                  + message.getDescriptorForType().getFullName()
                  + " cannot be evaluated: "
                  + e.getMessage())
          .withCause(e)
          .asRuntimeException();
    }
  }

  private Message restate(Message message) {
    return (needsWidening.computeIfAbsent(message.getDescriptorForType(), Widening::isNeeded)
            ? widened
            : asDeclared)
        .of(message);
  }

  private static boolean isOfAnIgnoredEmpty(
      build.buf.protovalidate.Violation violation, Descriptor root) {
    FieldDescriptor field = null;
    for (FieldPathElement step : violation.toProto().getField().getElementsList()) {
      field =
          (field == null ? root : Kinds.elementOf(field).getMessageType())
              .findFieldByNumber(step.getFieldNumber());
      if (field == null) {
        return false;
      }
    }
    build.buf.protovalidate.Violation.FieldValue at = violation.getFieldValue();
    if (at == null || field == null || !field.hasPresence() || !OlderRules.ignoresEmpty(field)) {
      return false;
    }
    Object value = at.getValue();
    return "".equals(value)
        || ByteString.EMPTY.equals(value)
        || (value instanceof Number number && number.doubleValue() == 0)
        || (value instanceof Message wrapper && wrapper.getAllFields().isEmpty());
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
