package dev.understudy.server.log;

import dev.understudy.core.Log;
import io.grpc.netty.shaded.io.netty.util.internal.logging.InternalLoggerFactory;
import io.grpc.netty.shaded.io.netty.util.internal.logging.JdkLoggerFactory;
import java.util.List;
import java.util.logging.Level;
import java.util.logging.LogManager;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.logging.SimpleFormatter;

/** Brings the libraries' logging into the server's own: one line each, and never blocking. */
public final class LibraryLog extends java.util.logging.Handler {
  /** These repeat what the call's own line says: a request refused, or a fault played. */
  private static final List<String> REPORTED_WITH_THE_CALL =
      List.of("ServerCallImpl", "NettyServerStream");

  private final Log log;

  private LibraryLog(Log log) {
    this.log = log;
  }

  /** Takes over the logging of the whole process. */
  public static void install(Log log) {
    LogManager.getLogManager().reset();
    Logger.getLogger("").addHandler(new LibraryLog(log));
    // Netty would find SLF4J, which is there only for Redis, and load it at every start.
    InternalLoggerFactory.setDefaultFactory(JdkLoggerFactory.INSTANCE);
  }

  @Override
  public void publish(LogRecord record) {
    String source = String.valueOf(record.getLoggerName());
    // grpc-java reports a failed TLS handshake, or HTTP/1.1 on the gRPC port, below a warning.
    boolean failedConnection = source.endsWith(".connections");
    if ((record.getLevel().intValue() < Level.WARNING.intValue() && !failedConnection)
        || REPORTED_WITH_THE_CALL.stream().anyMatch(source::endsWith)) {
      return;
    }
    log.event(
        "warnings",
        () -> {
          String what =
              failedConnection
                  ? "a connection failed"
                  : new SimpleFormatter().formatMessage(record);
          Throwable cause = record.getThrown();
          String why = cause == null ? "" : ": " + cause.getMessage();
          if (failedConnection && why.contains("Unexpected HTTP/1.x request")) {
            why =
                why.stripTrailing()
                    + "; this is the gRPC port, so send curl and browsers to the HTTP port";
          }
          return "warning: " + what + why;
        });
  }

  @Override
  public void flush() {}

  @Override
  public void close() {}
}
