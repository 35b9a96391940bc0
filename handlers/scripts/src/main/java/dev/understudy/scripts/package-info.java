/**
 * Handlers and interceptors written in JavaScript; {@link dev.understudy.scripts.Scripts} is the
 * way in.
 *
 * <p>{@code ExportBinder} loads the files into a {@code ScriptRuntime}: a {@code Sandbox} that one
 * {@code EventLoop} thread owns. Each call to a script's function is a {@code Stage}. Messages
 * cross by {@code ToScript} and {@code FromScript}. The JavaScript side is in the resource folder
 * {@code runtime}, and reaches Java only through the functions defined on {@code Host}.
 */
@NullMarked
package dev.understudy.scripts;

import org.jspecify.annotations.NullMarked;
