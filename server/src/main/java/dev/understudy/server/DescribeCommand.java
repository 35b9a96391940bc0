package dev.understudy.server;

import com.google.protobuf.Descriptors.ServiceDescriptor;
import dev.understudy.core.Feature;
import dev.understudy.core.Features;
import dev.understudy.routing.Routes;
import dev.understudy.server.command.Subcommand;
import dev.understudy.server.command.Terminal;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParseResult;

/** {@code understudy describe}. */
final class DescribeCommand implements Subcommand {
  private static final String DESCRIPTOR_SET = "--descriptor-set";

  @Override
  public CommandSpec spec() {
    CommandSpec spec =
        SettingFlags.addTo(
            Subcommand.named("describe", "List the services, and who answers each method."),
            SettingFlags.forLoading());
    spec.addOption(
        fileFlag(
            DESCRIPTOR_SET,
            "Also write the schema, with all its imports, as a FileDescriptorSet."));
    exports().forEach(export -> spec.addOption(fileFlag(export.flag(), export.help())));
    return spec;
  }

  @Override
  public int run(ParseResult arguments, Terminal terminal) throws IOException {
    OutputFile descriptorSet = output(arguments, DESCRIPTOR_SET);
    Map<Feature.SchemaExport, @Nullable OutputFile> texts = new LinkedHashMap<>();
    exports().forEach(export -> texts.put(export, output(arguments, export.flag())));
    Routes routes =
        CheckCommand.load(SettingFlags.read(arguments, terminal), terminal).routes().build();
    if (descriptorSet != null) {
      descriptorSet.write(routes.schema());
    }
    for (Map.Entry<Feature.SchemaExport, @Nullable OutputFile> text : texts.entrySet()) {
      OutputFile file = text.getValue();
      if (file != null) {
        file.write(text.getKey().text().apply(routes.schema()).getBytes(StandardCharsets.UTF_8));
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
    return Subcommand.option(Path.class, "FILE", help, name);
  }

  private static @Nullable OutputFile output(ParseResult arguments, String flag) {
    OptionSpec given = arguments.matchedOption(flag);
    return given == null
        ? null
        : new OutputFile(flag, given.getValue(), flag.equals(DESCRIPTOR_SET));
  }
}
