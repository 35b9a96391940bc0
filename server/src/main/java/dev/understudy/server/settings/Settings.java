package dev.understudy.server.settings;

import static java.util.Objects.requireNonNull;

import dev.understudy.document.Node;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Position;
import dev.understudy.input.Problems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The settings in force. A flag beats a variable, which beats the file. */
public final class Settings {
  private static final Path HERE = Path.of("");

  private final IdentityHashMap<Setting<?>, Object> values = new IdentityHashMap<>();
  private @Nullable Path file;

  private Settings() {}

  /**
   * Gathers settings from all three places.
   *
   * @param flags the values of each setting given on the command line
   * @param config the value of {@code --config}
   * @throws UsageException if a flag is wrong
   * @throws InvalidInputException if a variable or the file is
   */
  public static Settings gather(
      Map<Setting<?>, List<String>> flags, @Nullable Path config, Map<String, String> environment) {
    Settings settings = new Settings();
    try {
      flags.forEach((setting, words) -> settings.offer(setting, "--" + setting.name(), words));
    } catch (InvalidInputException e) {
      throw new UsageException(String.valueOf(e.getMessage()));
    }
    Problems problems = new Problems();
    settings.readVariables(environment, problems);
    String variable = environment.getOrDefault("UNDERSTUDY_CONFIG", "");
    Path file =
        config != null ? config : variable.isEmpty() ? settings.findFile() : Path.of(variable);
    if (file != null) {
      settings.file = file;
      Path base = Objects.requireNonNullElse(file.getParent(), HERE);
      ConfigFile.read(file, problems)
          .forEach(
              (setting, node) ->
                  problems.attempt(() -> settings.offer(setting, setting.name(), node, base)));
    }
    problems.throwIfAny();
    return settings;
  }

  /** The value of a setting that has a default. */
  public <T> T get(Setting<T> setting) {
    return requireNonNull(find(setting), setting.name());
  }

  /** The value of a setting, or its default, or null. */
  @SuppressWarnings("unchecked") // Only a setting's own parser makes its value.
  public <T> @Nullable T find(Setting<T> setting) {
    return values.containsKey(setting) ? (T) values.get(setting) : setting.fallback();
  }

  /** Whether a setting was given anywhere, rather than left to its default. */
  public boolean isGiven(Setting<?> setting) {
    return values.containsKey(setting);
  }

  /** The {@code understudy.yaml} that was read, if any. */
  public @Nullable Path file() {
    return file;
  }

  private void readVariables(Map<String, String> environment, Problems problems) {
    for (Setting<?> setting : Options.ALL) {
      String value = environment.getOrDefault(setting.variable(), "");
      // Kubernetes sets UNDERSTUDY_PORT=tcp://... in every pod, given a service of that name.
      if (value.isEmpty()
          || value.startsWith("tcp://")
          || setting.form() == Setting.Form.FILE_ONLY) {
        continue;
      }
      List<String> words =
          setting.form() == Setting.Form.REPEATED
              ? Arrays.stream(value.split(",", -1))
                  .map(String::strip)
                  .filter(word -> !word.isEmpty())
                  .toList()
              : List.of(value);
      problems.attempt(() -> offer(setting, setting.variable(), words));
    }
  }

  /** Looks among the paths, then in the working directory, then in the folders among the paths. */
  private @Nullable Path findFile() {
    List<Path> paths =
        get(Options.PATHS).stream()
            .filter(Source.Local.class::isInstance)
            .map(source -> ((Source.Local) source).path())
            .toList();
    for (Path path : paths) {
      if (ConfigFile.NAMES.contains(String.valueOf(path.getFileName()))) {
        List<Source> others =
            get(Options.PATHS).stream()
                .filter(source -> !source.equals(new Source.Local(path)))
                .toList();
        values.compute(Options.PATHS, (setting, old) -> others.isEmpty() ? null : others);
        return path;
      }
    }
    return Stream.concat(Stream.of(HERE), paths.stream())
        .flatMap(folder -> ConfigFile.NAMES.stream().map(folder::resolve))
        .filter(Files::isRegularFile)
        .findFirst()
        .orElse(null);
  }

  private boolean offer(Setting<?> setting, String what, List<String> words) {
    Position nowhere = Position.of("");
    List<Node> scalars =
        words.stream().<Node>map(word -> new Node.Scalar(nowhere, word, Node.Kind.PLAIN)).toList();
    boolean repeated = setting.form() == Setting.Form.REPEATED;
    return offer(
        setting,
        what,
        repeated ? new Node.Sequence(nowhere, scalars) : scalars.get(scalars.size() - 1),
        HERE);
  }

  /** Checks a value, and takes it unless a stronger place has given one. */
  private boolean offer(Setting<?> setting, String what, Node node, Path base) {
    return values.putIfAbsent(setting, setting.parse().parse(node, what, base)) == null;
  }
}
