package dev.understudy.fakes.internal.crud;

import com.google.common.base.Ascii;
import dev.understudy.fakes.internal.resource.Resource;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;

/** The statuses that a real service would give. */
final class CrudStatuses {
  private CrudStatuses() {}

  static StatusRuntimeException invalid(String message) {
    return of(Status.INVALID_ARGUMENT, message);
  }

  static StatusRuntimeException notFound(Resource resource, String key) {
    return of(Status.NOT_FOUND, label(resource, key) + " does not exist");
  }

  static StatusRuntimeException of(Status status, String message) {
    return status.withDescription(message).asRuntimeException();
  }

  /** Such as {@code Book "7"}. */
  static String label(Resource resource, String key) {
    return resource.type().getName() + " " + quote(key);
  }

  static String quote(String text) {
    return '"' + Ascii.truncate(text, 200, "...") + '"';
  }
}
