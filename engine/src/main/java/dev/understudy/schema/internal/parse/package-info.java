/**
 * From text to declarations. {@code Lexer} makes tokens; {@code Outliner} groups them into
 * statements and sets aside what Wire cannot hold; {@code Normaliser} rewrites the rest for Wire's
 * parser, which {@code WireParser} runs; {@code Lowering} turns Wire's elements into declarations.
 * Start from {@link dev.understudy.schema.internal.parse.Parser}. Not for use outside the schema
 * packages.
 */
@NullMarked
package dev.understudy.schema.internal.parse;

import org.jspecify.annotations.NullMarked;
