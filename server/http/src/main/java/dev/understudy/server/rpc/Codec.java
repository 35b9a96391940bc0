package dev.understudy.server.rpc;

import com.google.protobuf.Descriptors.Descriptor;
import dev.understudy.call.Payload;
import io.grpc.StatusException;

/** The form of messages in a body. */
interface Codec {
  Codec PROTO =
      new Codec() {
        @Override
        public byte[] decode(byte[] request, Descriptor type) {
          return request;
        }

        @Override
        public byte[] encode(Payload reply) {
          return reply.bytes().toByteArray();
        }
      };

  /** A request in protobuf's wire form. */
  byte[] decode(byte[] request, Descriptor type) throws StatusException;

  /** A reply in this codec's form. */
  byte[] encode(Payload reply);
}
