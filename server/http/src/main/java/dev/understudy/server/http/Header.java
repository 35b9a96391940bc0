package dev.understudy.server.http;

/** One header line, with its name in lower case. Each character of the value is one byte. */
public record Header(String name, String value) {}
