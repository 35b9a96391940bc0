package dev.understudy.server.rpc;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;

/** The content of an HTTP response, or one piece of it. */
record Body(String contentType, ByteString bytes) {
  static final String JSON = "application/json";

  /** The array must not change afterwards. */
  static Body of(String contentType, byte[] bytes) {
    return new Body(contentType, UnsafeByteOperations.unsafeWrap(bytes));
  }
}
