package dev.understudy.server.rest;

import com.google.protobuf.Descriptors.MethodDescriptor;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a method's messages map to HTTP.
 *
 * @param pathFields those that the template's variables set, in order
 * @param body where the request's body goes; null if it has none
 * @param responseBody the part of a reply that is sent
 */
public record Binding(
    MethodDescriptor method,
    List<FieldPath> pathFields,
    @Nullable FieldPath body,
    FieldPath responseBody) {
  /** Whether the body is taken as it is, rather than read as JSON. */
  public boolean takesRawBody() {
    return body != null && body.isHttpBody();
  }

  /** Whether a reply holds its own content type and bytes. */
  public boolean givesRawBody() {
    return responseBody.isHttpBody();
  }
}
