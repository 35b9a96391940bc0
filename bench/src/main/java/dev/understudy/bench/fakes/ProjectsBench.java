package dev.understudy.bench.fakes;

import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.understudy.core.Features;
import dev.understudy.core.Report;
import dev.understudy.core.RunningServer;
import dev.understudy.fakes.Crud;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Problems;
import dev.understudy.routing.Routes;
import dev.understudy.schema.Schema;
import dev.understudy.settings.Settings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;

/** What {@code bench/projects} runs. Each argument is the root of a project. */
public final class ProjectsBench {
  static final int MAX_LINES = 39;

  /** How one project fared. */
  record Trial(int lines, int methods, int answered, long bound, List<String> faults) {}

  private ProjectsBench() {}

  /** Prints a line for each project, and exits with 1 if one had a fault. */
  public static void main(String[] roots) throws IOException {
    boolean faultless = true;
    for (String root : roots) {
      Trial trial = run(Path.of(root));
      System.out.printf(
          "%-40s %2d lines of notes, %3d of %3d methods answered, %3d bound by --crud%n",
          Path.of(root).getFileName(),
          trial.lines(),
          trial.answered(),
          trial.methods(),
          trial.bound());
      trial.faults().forEach(fault -> System.out.println("  " + fault));
      faultless &= trial.faults().isEmpty();
    }
    System.exit(faultless ? 0 : 1);
  }

  /** Serves a folder as {@code understudy serve ROOT --fake} does, and calls every method. */
  static Trial run(Path root) throws IOException {
    Settings settings =
        Settings.gather(
            Features.settings(),
            Map.of(
                "paths",
                List.of(root.toString()),
                "fake",
                List.of("true"),
                "port",
                List.of("0"),
                "quiet",
                List.of("true"),
                "seed",
                List.of("1")),
            null,
            Map.of());
    List<String> log = new CopyOnWriteArrayList<>();
    RunningServer server;
    try {
      server = RunningServer.start(settings, text -> text.lines().forEach(log::add));
    } catch (InvalidInputException e) {
      return new Trial(log.size(), 0, 0, 0, List.of(Report.errors(e)));
    }
    try (RawClient client = new RawClient(server.grpcAddress().getPort())) {
      List<MethodDescriptor> methods = Schema.methodsOf(server.engine().routes().services());
      List<String> faults = new ArrayList<>();
      for (MethodDescriptor method : methods) {
        RawClient.Answer answer = client.call(method);
        if (!answer.status().isOk() || answer.replies().isEmpty()) {
          faults.add(Schema.nameOf(method) + ": " + answer.status());
        }
      }
      int answered = methods.size() - faults.size();
      if (methods.isEmpty() || log.size() > MAX_LINES) {
        faults.add(String.join("\n", log));
      }
      return new Trial(
          log.size(),
          methods.size(),
          answered,
          boundToCrud(server.engine().routes().schema(), methods),
          faults);
    } finally {
      server.close();
    }
  }

  private static long boundToCrud(Schema schema, List<MethodDescriptor> methods) {
    Routes.Builder builder = Routes.builder(schema);
    Crud.inferred().addTo(builder, new Problems());
    Routes routes = builder.build();
    return methods.stream().filter(method -> !routes.describe(method).isEmpty()).count();
  }
}
