package dev.understudy.server;

import com.google.protobuf.DescriptorProtos.FileDescriptorSet;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import dev.understudy.routing.Routes;
import dev.understudy.schema.Schema;
import dev.understudy.scripts.Scripts;
import dev.understudy.server.command.Subcommand;
import dev.understudy.server.command.Terminal;
import dev.understudy.server.load.MethodTable;
import dev.understudy.server.settings.Options;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParseResult;

/** {@code understudy describe}. */
final class DescribeCommand implements Subcommand {
  @Override
  public CommandSpec spec() {
    return SettingFlags.addTo(
            Subcommand.named("describe", "List the services, and who answers each method."),
            Options.LOADING)
        .addOption(
            OptionSpec.builder("--descriptor-set")
                .paramLabel("FILE")
                .type(Path.class)
                .description("Also write the schema, with all its imports, as a FileDescriptorSet.")
                .build())
        .addOption(
            OptionSpec.builder("--declarations")
                .paramLabel("FILE")
                .type(Path.class)
                .description("Also write TypeScript types for scripts, as a .d.ts file.")
                .build());
  }

  @Override
  public int run(ParseResult arguments, Terminal terminal) throws IOException {
    Routes routes = CheckCommand.load(SettingFlags.read(arguments, terminal), terminal).routes();
    OptionSpec descriptorSet = arguments.matchedOption("--descriptor-set");
    if (descriptorSet != null) {
      write(descriptorSet.getValue(), descriptorSet(routes.schema()));
    }
    OptionSpec declarations = arguments.matchedOption("--declarations");
    if (declarations != null) {
      write(
          declarations.getValue(),
          Scripts.declarations(routes.schema()).getBytes(StandardCharsets.UTF_8));
    }
    for (ServiceDescriptor service : routes.schema().services()) {
      terminal.out().println(service.getFullName() + " (" + service.getFile().getName() + ")");
      MethodTable.lines(routes, service.getMethods())
          .forEach(line -> terminal.out().println("  " + line));
    }
    if (routes.schema().services().isEmpty()) {
      terminal.err().println("note: the paths hold no service");
    }
    return 0;
  }

  private static byte[] descriptorSet(Schema schema) {
    FileDescriptorSet.Builder set = FileDescriptorSet.newBuilder();
    schema.files().forEach(descriptor -> set.addFile(descriptor.toProto()));
    return set.build().toByteArray();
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
