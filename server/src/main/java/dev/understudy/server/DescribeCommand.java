package dev.understudy.server;

import com.google.protobuf.Descriptors.ServiceDescriptor;
import dev.understudy.core.Feature;
import dev.understudy.core.Features;
import dev.understudy.routing.Routes;
import dev.understudy.schema.Exported;
import dev.understudy.server.command.Subcommand;
import dev.understudy.server.command.Terminal;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParseResult;

/** {@code understudy describe}. */
final class DescribeCommand implements Subcommand {
  @Override
  public CommandSpec spec() {
    CommandSpec spec =
        SettingFlags.addTo(
            Subcommand.named("describe", "List the services, and who answers each method."),
            SettingFlags.forLoading());
    spec.addOption(
        fileFlag(
            "--descriptor-set",
            "Also write the schema, with all its imports, as a FileDescriptorSet."));
    exports().forEach(export -> spec.addOption(fileFlag(export.flag(), export.help())));
    return spec;
  }

  @Override
  public int run(ParseResult arguments, Terminal terminal) throws IOException {
    Routes routes =
        CheckCommand.load(SettingFlags.read(arguments, terminal), terminal).routes().build();
    OptionSpec descriptorSet = arguments.matchedOption("--descriptor-set");
    if (descriptorSet != null) {
      write(descriptorSet.getValue(), Exported.set(routes.schema()).toByteArray());
    }
    for (Feature.SchemaExport export : exports()) {
      OptionSpec file = arguments.matchedOption(export.flag());
      if (file != null) {
        write(
            file.getValue(), export.text().apply(routes.schema()).getBytes(StandardCharsets.UTF_8));
      }
    }
    for (ServiceDescriptor service : routes.services()) {
      terminal.out().println(service.getFullName() + " (" + service.getFile().getName() + ")");
      MethodTable.lines(routes, service.getMethods())
          .forEach(line -> terminal.out().println("  " + line));
    }
    if (routes.schema().services().isEmpty()) {
      terminal.err().println("note: the paths hold no service");
    }
    return 0;
  }

  private static List<Feature.SchemaExport> exports() {
    return Features.all().stream().flatMap(feature -> feature.exports().stream()).toList();
  }

  private static OptionSpec fileFlag(String name, String help) {
    return OptionSpec.builder(name).paramLabel("FILE").type(Path.class).description(help).build();
  }

  private static void write(Path file, byte[] content) throws IOException {
    try {
      Files.write(file, content);
    } catch (NoSuchFileException e) {
      throw new IOException("cannot write " + file + ": its folder does not exist", e);
    } catch (AccessDeniedException e) {
      throw new IOException("cannot write " + file + ": permission denied", e);
    }
  }
}
