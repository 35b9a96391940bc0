package dev.understudy.fakes.internal.generate;

import com.google.protobuf.Descriptors.Descriptor;
import org.jspecify.annotations.Nullable;

/**
 * Where in a reply a message is being made.
 *
 * @param room about how many values it may hold, at all depths; with none it gets only what it must
 * @param page the page that it is, or describes; null if it has nothing to do with paging
 */
record Place(
    @Nullable Place outer,
    Descriptor type,
    int depth,
    int room,
    @Nullable Echo echo,
    @Nullable FakePage page) {

  /** How many of this message and those around it are of a type. */
  int count(Descriptor wanted) {
    return (type.equals(wanted) ? 1 : 0) + (outer == null ? 0 : outer.count(wanted));
  }
}
