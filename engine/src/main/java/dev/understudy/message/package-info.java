/**
 * Protobuf messages to and from documents and Java values, each value read by its field's type.
 * Start from {@link dev.understudy.message.Messages}.
 */
@NullMarked
package dev.understudy.message;

import org.jspecify.annotations.NullMarked;
