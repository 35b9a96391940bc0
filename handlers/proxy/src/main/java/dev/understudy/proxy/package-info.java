/**
 * Forwards calls to real servers, and records them as stub files.
 *
 * <p>Start at {@code Proxy}. A {@code ProxiedCall} forwards one call, while a {@code CallCapture}
 * collects what passes. The {@code Recorder} has {@code CallPrinter} turn that into nodes, which
 * {@code PerRequestFiles} or {@code BidiFiles} write into the {@code RecordingFolder}.
 */
@NullMarked
package dev.understudy.proxy;

import org.jspecify.annotations.NullMarked;
