package dev.understudy.binding;

import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.Flow;
import java.util.stream.Stream;

/** How a handler takes its requests. */
enum RequestForm {
  NONE,
  ONE,
  LIST,
  ITERABLE,
  ITERATOR,
  STREAM,
  PUBLISHER;

  static RequestForm of(Class<?> parameter) {
    if (parameter == List.class || parameter == Collection.class) {
      return LIST;
    }
    if (parameter == Iterable.class) {
      return ITERABLE;
    }
    if (parameter == Iterator.class) {
      return ITERATOR;
    }
    if (parameter == Stream.class) {
      return STREAM;
    }
    return parameter == Flow.Publisher.class ? PUBLISHER : ONE;
  }
}
