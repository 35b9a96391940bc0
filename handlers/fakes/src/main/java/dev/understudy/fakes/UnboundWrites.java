package dev.understudy.fakes;

import com.google.protobuf.Descriptors.MethodDescriptor;
import java.util.function.Predicate;

/**
 * What CRUD tells fake data in each load: the methods that seem to write, and that it leaves alone.
 */
final class UnboundWrites {
  volatile Predicate<MethodDescriptor> latest = method -> false;
}
