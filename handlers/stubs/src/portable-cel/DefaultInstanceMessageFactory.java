package dev.cel.common.internal;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Message;
import java.util.Optional;

/**
 * Takes the place of CEL's class of this name, which finds generated classes with API that older
 * protobuf lacks. Stubs work on dynamic messages, so only the well-known types need finding.
 */
public final class DefaultInstanceMessageFactory {
  private static final DefaultInstanceMessageFactory INSTANCE = new DefaultInstanceMessageFactory();

  private DefaultInstanceMessageFactory() {}

  public static DefaultInstanceMessageFactory getInstance() {
    return INSTANCE;
  }

  public Optional<Message> getPrototype(Descriptor type) {
    String name = type.getFullName();
    if (!name.startsWith("google.protobuf.")) {
      return Optional.empty();
    }
    return DefaultInstanceMessageLiteFactory.getInstance()
        .getPrototype(name, "com." + name)
        .map(Message.class::cast)
        .filter(prototype -> prototype.getDescriptorForType() == type);
  }
}
