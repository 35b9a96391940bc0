package dev.understudy.server;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.core.Features;
import dev.understudy.core.RunningServer;
import dev.understudy.input.Words;
import dev.understudy.routing.Routes;
import dev.understudy.server.command.Subcommand;
import dev.understudy.server.command.Terminal;
import dev.understudy.server.log.LibraryLog;
import dev.understudy.server.log.TerminalLog;
import dev.understudy.settings.Settings;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParseResult;

/** {@code understudy serve}. */
final class ServeCommand implements Subcommand {
  private static final int MAX_TABLE_ROWS = 60;

  @Override
  public CommandSpec spec() {
    CommandSpec spec =
        SettingFlags.addTo(Subcommand.named("serve", "Run the server."), Features.settings());
    spec.usageMessage()
        .footer(
            "%nEach option is also a key in understudy.yaml, and a variable such as UNDERSTUDY_PORT.");
    return spec.addOption(OptionSpec.builder(TestChild.FLAG).hidden(true).build());
  }

  @Override
  public int run(ParseResult arguments, Terminal terminal)
      throws IOException, InterruptedException {
    if (terminal.environment().containsKey(TestChild.WRAPPED)) {
      TestChild.endWithParent();
    }
    boolean isChild = arguments.hasMatchedOption(TestChild.FLAG);
    Settings settings =
        isChild ? TestChild.begin(terminal) : SettingFlags.read(arguments, terminal);
    try (TerminalLog log = new TerminalLog(terminal.err())) {
      LibraryLog.install(log);
      if (settings.file() != null && !isChild) {
        log.print("settings from " + settings.file());
      }
      RunningServer server = RunningServer.start(settings, log);
      server.alsoCheck(HeapGuard.start(terminal.err())::trouble);
      Runtime.getRuntime()
          .addShutdownHook(new Thread(() -> shutDown(server, log, isChild), "understudy-shutdown"));
      if (!isChild) {
        log.print(welcome(server, settings));
        server.hints().forEach(log::print);
      }
      log.flush();
      terminal.out().println(isChild ? TestChild.readyLine(server, settings) : readyLine(server));
      new CountDownLatch(1).await();
      return 0;
    }
  }

  private static String readyLine(RunningServer server) {
    StringBuilder ready = new StringBuilder("understudy ready");
    server.addresses().forEach((protocol, address) -> ready.append(" " + protocol + "=" + address));
    return ready.toString();
  }

  /** A signal is how a server is meant to end, so it exits with 0 rather than Java's 143. */
  private static void shutDown(RunningServer server, TerminalLog log, boolean quietly) {
    int open = server.engine().openCalls();
    if (!quietly) {
      log.print(
          open == 0 ? "shutting down" : "shutting down, after " + Words.count(open, "open call"));
    }
    try {
      server.shutDown();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      log.close();
      Runtime.getRuntime().halt(0);
    }
  }

  private static String welcome(RunningServer server, Settings settings) {
    Routes routes = server.engine().routes();
    List<MethodDescriptor> methods = MethodTable.methods(routes);
    if (methods.isEmpty()) {
      return "note: the paths hold no service, so only health and reflection are served";
    }
    List<MethodDescriptor> answered =
        methods.stream().filter(method -> !routes.describe(method).isEmpty()).toList();
    List<MethodDescriptor> shown =
        methods.size() <= MAX_TABLE_ROWS || answered.isEmpty() ? methods : answered;
    List<String> lines =
        new ArrayList<>(MethodTable.lines(routes, shown.stream().limit(MAX_TABLE_ROWS).toList()));
    if (lines.size() < methods.size()) {
      lines.add(
          "... and "
              + (methods.size() - lines.size())
              + " more; `understudy describe` lists them all");
    }
    MethodDescriptor example =
        answered.stream()
            .filter(method -> !method.isClientStreaming() && !method.isServerStreaming())
            .findFirst()
            .orElse(methods.get(0));
    lines.add("");
    lines.add(
        "Try: "
            + CommandToTry.of(example, requireNonNull(server.addresses().get("grpc")), settings));
    return String.join("\n", lines);
  }
}
