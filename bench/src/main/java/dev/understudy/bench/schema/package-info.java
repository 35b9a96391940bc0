/** Schema loading against protoc: equal descriptors, time, and growth with size. */
@NullMarked
package dev.understudy.bench.schema;

import org.jspecify.annotations.NullMarked;
