/**
 * Schema loading against protoc: equal descriptors, time, and growth with size. Start from {@link
 * dev.understudy.bench.schema.SchemaBench}.
 */
@NullMarked
package dev.understudy.bench.schema;

import org.jspecify.annotations.NullMarked;
