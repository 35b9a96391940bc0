package dev.understudy.server;

import dev.understudy.core.Features;
import dev.understudy.server.command.Subcommand;
import dev.understudy.server.command.Terminal;
import dev.understudy.settings.CoreSettings;
import dev.understudy.settings.Setting;
import dev.understudy.settings.Settings;
import dev.understudy.settings.Source;
import dev.understudy.settings.UsageException;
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
      if (setting.equals(CoreSettings.PATHS)) {
        spec.addPositional(
            PositionalParamSpec.builder()
                .paramLabel(setting.label())
                .arity("0..*")
                .type(String[].class)
                .description(setting.help())
                .build());
      } else if (setting.isFlag()) {
        spec.addOption(flag(setting));
      }
    }
    return spec.addOption(
        Subcommand.option(
            Path.class,
            "FILE",
            "The settings file (default: understudy.yaml, if there is one).",
            "--config"));
  }

  /** What to load and who answers: the settings of {@code check} and {@code describe} too. */
  static List<Setting<?>> forLoading() {
    return Features.settings().stream().filter(setting -> !setting.servingOnly()).toList();
  }

  static Settings read(ParseResult arguments, Terminal terminal) {
    Map<String, List<String>> flags = new LinkedHashMap<>();
    for (Setting<?> setting : Features.settings()) {
      OptionSpec flag = arguments.matchedOption("--" + setting.name());
      if (flag != null) {
        Object value = flag.getValue();
        flags.put(
            setting.name(),
            value instanceof String[] words ? List.of(words) : List.of(String.valueOf(value)));
      }
    }
    if (arguments.hasMatchedPositional(0)) {
      flags.put(
          CoreSettings.PATHS.name(), List.of(arguments.matchedPositionalValue(0, new String[0])));
    }
    OptionSpec config = arguments.matchedOption("--config");
    Settings settings =
        Settings.gather(
            Features.settings(),
            flags,
            config == null ? null : config.getValue(),
            terminal.environment());
    // The image names its folder here, where a PATH in its command would beat the user's own.
    String fallback = terminal.environment().getOrDefault("UNDERSTUDY_DEFAULT_PATH", "");
    if (!fallback.isEmpty()) {
      settings.give(CoreSettings.PATHS, List.of(new Source.Local(Path.of(fallback))));
    }
    if (settings.get(CoreSettings.PATHS).isEmpty()) {
      throw new UsageException(
          "no PATH is given; name a .proto file or a folder, or list them under \"paths\" in understudy.yaml");
    }
    return settings;
  }

  private static OptionSpec flag(Setting<?> setting) {
    String name = "--" + setting.name();
    OptionSpec.Builder flag =
        setting.equals(CoreSettings.IMPORT_ROOTS)
            ? OptionSpec.builder("-I", name)
            : OptionSpec.builder(name);
    return flag.description(setting.help())
        .paramLabel(setting.label())
        .type(
            switch (setting.form()) {
              case SWITCH -> boolean.class;
              case REPEATED -> String[].class;
              case SINGLE, FILE_ONLY, CODE_ONLY -> String.class;
            })
        .build();
  }
}
