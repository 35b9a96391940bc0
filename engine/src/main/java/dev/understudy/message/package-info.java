/** Protobuf messages to and from documents and Java values, each value read by its field's type. */
@NullMarked
package dev.understudy.message;

import org.jspecify.annotations.NullMarked;
