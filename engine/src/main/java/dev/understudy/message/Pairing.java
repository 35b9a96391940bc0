package dev.understudy.message;

import com.google.protobuf.Descriptors.Descriptor;

/** A Java class and the message type that it stands for. */
record Pairing(Class<?> javaType, Descriptor type) {}
