/**
 * A gRPC server that needs no generated code. Tests should start at the test kit's {@code
 * Understudy}, which puts these packages together:
 *
 * <ol>
 *   <li>{@code schema} loads the services, and reports mistakes as {@code input} describes;
 *   <li>{@code call} is what a handler sees, with {@code state} to remember things and {@code
 *       message} to convert messages; {@code binding} makes handlers of plain Java;
 *   <li>{@code routing} says who answers each method;
 *   <li>{@code engine} runs calls against those routes, and keeps them in a {@code journal};
 *   <li>{@code grpc} serves an engine, and {@code client} calls any server.
 * </ol>
 *
 * <p>Whatever is marked {@link dev.understudy.Internal}, or lies in a package named {@code
 * internal}, is not API.
 */
@NullMarked
package dev.understudy;

import org.jspecify.annotations.NullMarked;
