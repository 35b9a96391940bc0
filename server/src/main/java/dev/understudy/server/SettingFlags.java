package dev.understudy.server;

import dev.understudy.server.command.Terminal;
import dev.understudy.server.settings.Options;
import dev.understudy.server.settings.Setting;
import dev.understudy.server.settings.Settings;
import dev.understudy.server.settings.UsageException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;
import picocli.CommandLine.ParseResult;

/** Settings as command-line arguments. */
final class SettingFlags {
  private SettingFlags() {}

  /** Adds {@code PATH...}, a flag for each other setting, and {@code --config}. */
  static CommandSpec addTo(CommandSpec spec, List<Setting<?>> settings) {
    for (Setting<?> setting : settings) {
      if (setting.equals(Options.PATHS)) {
        spec.addPositional(
            PositionalParamSpec.builder()
                .paramLabel(setting.label())
                .arity("0..*")
                .type(String[].class)
                .description(setting.help())
                .build());
      } else if (setting.form() != Setting.Form.FILE_ONLY) {
        spec.addOption(flag(setting));
      }
    }
    return spec.addOption(
        OptionSpec.builder("--config")
            .paramLabel("FILE")
            .type(Path.class)
            .description("The settings file (default: understudy.yaml, if there is one).")
            .build());
  }

  static Settings read(ParseResult arguments, Terminal terminal) {
    Map<Setting<?>, List<String>> flags = new LinkedHashMap<>();
    for (Setting<?> setting : Options.ALL) {
      OptionSpec flag = arguments.matchedOption("--" + setting.name());
      if (flag != null) {
        Object value = flag.getValue();
        flags.put(
            setting,
            value instanceof String[] words ? List.of(words) : List.of(String.valueOf(value)));
      }
    }
    if (arguments.hasMatchedPositional(0)) {
      flags.put(Options.PATHS, List.of(arguments.matchedPositionalValue(0, new String[0])));
    }
    OptionSpec config = arguments.matchedOption("--config");
    Settings settings =
        Settings.gather(flags, config == null ? null : config.getValue(), terminal.environment());
    if (settings.get(Options.PATHS).isEmpty()) {
      throw new UsageException(
          "no PATH is given; name a .proto file or a folder, or list them under \"paths\" in understudy.yaml");
    }
    return settings;
  }

  private static OptionSpec flag(Setting<?> setting) {
    String name = "--" + setting.name();
    OptionSpec.Builder flag =
        setting.equals(Options.IMPORT_ROOTS)
            ? OptionSpec.builder("-I", name)
            : OptionSpec.builder(name);
    return flag.description(setting.help())
        .paramLabel(setting.label())
        .type(
            switch (setting.form()) {
              case SWITCH -> boolean.class;
              case REPEATED -> String[].class;
              case SINGLE, FILE_ONLY -> String.class;
            })
        .build();
  }
}
