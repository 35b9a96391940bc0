package dev.understudy.server.command;

import java.io.InputStream;
import java.io.PrintStream;
import java.util.Map;

/** The process's streams and variables, so that a command can also be run inside a test. */
public record Terminal(
    InputStream in, PrintStream out, PrintStream err, Map<String, String> environment) {}
