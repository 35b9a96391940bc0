package dev.understudy.fakes.internal.rules;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor.JavaType;
import com.google.protobuf.Message;
import dev.understudy.fakes.internal.convention.RawOptions;
import dev.understudy.schema.Schema;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Checks the messages of one schema against their rules. Safe from any thread. */
public final class Checker {
  private final Schema schema;
  private final boolean schemaHasRules;
  private final Map<Descriptor, Boolean> reachesRules = new ConcurrentHashMap<>();
  private final Map<Descriptor, Boolean> ownRules = new ConcurrentHashMap<>();
  private volatile @Nullable Protovalidate validator;

  public Checker(Schema schema) {
    this.schema = schema;
    this.schemaHasRules =
        schema.findMessage("buf.validate.Violations") != null
            || schema.findMessage("validate.FieldRules") != null;
  }

  /** Whether a type, or any inside it, has rules. */
  public boolean covers(Descriptor type) {
    return schemaHasRules && reachesRules.computeIfAbsent(type, this::search);
  }

  /** Whether the type itself, one of its fields or one of its oneofs has rules. */
  public boolean hasOwnRules(Descriptor type) {
    return schemaHasRules && ownRules.computeIfAbsent(type, Checker::declaresRules);
  }

  /**
   * Compiles the rules of a type and of all inside it. This is slow, and makes {@link #check}
   * quick.
   *
   * @throws InvalidInputException if a rule does not compile
   */
  public void prepare(Descriptor type) {
    if (covers(type)) {
      validator().compile(type);
    }
  }

  /**
   * What a message breaks.
   *
   * @throws StatusRuntimeException {@code INTERNAL} if a rule cannot be evaluated
   */
  public List<Breach> check(Message message) {
    return covers(message.getDescriptorForType()) ? validator().check(message) : List.of();
  }

  private Protovalidate validator() {
    Protovalidate known = validator;
    return known != null ? known : loadValidator();
  }

  private synchronized Protovalidate loadValidator() {
    if (validator == null) {
      validator = new Protovalidate(schema);
    }
    return validator;
  }

  private boolean search(Descriptor root) {
    Set<Descriptor> seen = new HashSet<>(Set.of(root));
    Deque<Descriptor> waiting = new ArrayDeque<>(seen);
    while (!waiting.isEmpty()) {
      Descriptor type = waiting.remove();
      if (hasOwnRules(type)) {
        return true;
      }
      for (FieldDescriptor field : type.getFields()) {
        if (field.getJavaType() == JavaType.MESSAGE && seen.add(field.getMessageType())) {
          waiting.add(field.getMessageType());
        }
      }
    }
    return false;
  }

  private static boolean declaresRules(Descriptor type) {
    return OlderRules.areOn(type)
        || RawOptions.has(type.getOptions(), Rules.OPTION)
        || type.getFields().stream().anyMatch(it -> RawOptions.has(it.getOptions(), Rules.OPTION))
        || type.getOneofs().stream().anyMatch(it -> RawOptions.has(it.getOptions(), Rules.OPTION));
  }
}
