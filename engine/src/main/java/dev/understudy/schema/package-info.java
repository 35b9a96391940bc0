/** The services and types that a server knows, as protobuf descriptors. */
@NullMarked
package dev.understudy.schema;

import org.jspecify.annotations.NullMarked;
