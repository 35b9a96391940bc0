package dev.understudy.settings;

import static java.util.Objects.requireNonNull;

import dev.understudy.document.Node;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Position;
import dev.understudy.input.Problems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The settings of one server. Of several values for one setting, the first given counts. */
public final class Settings {
  private static final Path HERE = Path.of("");

  private final List<Setting<?>> known;
  private final Map<String, Object> values = new HashMap<>();
  private @Nullable Path file;

  /** With nothing given yet, of the settings that the core and its features have. */
  public Settings(List<Setting<?>> known) {
    this.known = known;
  }

  /**
   * Gathers settings as the command line does. A flag beats a variable, which beats the file.
   *
   * @param flags the values of each setting given on the command line, by its name
   * @param config the value of {@code --config}
   * @throws UsageException if a flag is wrong
   * @throws InvalidInputException if a variable or the file is
   */
  public static Settings gather(
      List<Setting<?>> known,
      Map<String, List<String>> flags,
      @Nullable Path config,
      Map<String, String> environment) {
    Settings settings = new Settings(known);
    try {
      flags.forEach((name, words) -> settings.offer(settings.named(name), "--" + name, words));
    } catch (InvalidInputException e) {
      throw new UsageException(String.valueOf(e.getMessage()));
    }
    Problems problems = new Problems();
    settings.readVariables(environment, problems);
    String variable = environment.getOrDefault("UNDERSTUDY_CONFIG", "");
    Path file =
        config != null ? config : variable.isEmpty() ? settings.findFile() : Path.of(variable);
    if (file != null) {
      settings.read(file, Set.of(), problems);
    }
    problems.throwIfAny();
    return settings;
  }

  /**
   * Gathers the settings that a test gives, as the keys of the file and {@code config}. They beat
   * the file's, from which the {@code skipped} ones are not taken. No variable is read.
   */
  public static Settings gather(List<Setting<?>> known, Node.Mapping given, Set<String> skipped) {
    Settings settings = new Settings(known);
    Problems problems = new Problems();
    settings.offerAll(given.entries(), Set.of("config"), HERE, problems);
    Node config = given.get("config");
    Path file =
        config == null || config.isNull()
            ? settings.findFile()
            : Setting.path().parse(config, "config", HERE);
    if (file != null) {
      settings.read(file, skipped, problems);
    }
    problems.throwIfAny();
    return settings;
  }

  /** Gives a setting its value, unless it has one. */
  public <T> void give(Setting<T> setting, T value) {
    values.putIfAbsent(setting.name(), value);
  }

  /** The same for a feature's setting, by its name, and with the value as a file would have it. */
  public void give(String name, Node value) {
    offer(named(name), name, value, HERE);
  }

  /** Takes what a file gives, but for some settings. Its paths start from its own folder. */
  public void read(Path config, Set<String> skipped, Problems problems) {
    file = config;
    Path base = Objects.requireNonNullElse(config.getParent(), HERE);
    offerAll(ConfigFile.entries(config, problems), skipped, base, problems);
  }

  /** The value of a setting that has a default. */
  public <T> T get(Setting<T> setting) {
    return requireNonNull(find(setting), setting.name());
  }

  /** The value of a setting, or its default, or null. */
  @SuppressWarnings("unchecked") // Only a setting's own parser makes its value.
  public <T> @Nullable T find(Setting<T> setting) {
    Object value = values.get(setting.name());
    return value != null ? (T) value : setting.fallback();
  }

  /** Whether a setting was given anywhere, rather than left to its default. */
  public boolean isGiven(Setting<?> setting) {
    return values.containsKey(setting.name());
  }

  /** The {@code understudy.yaml} that was read, if any. */
  public @Nullable Path file() {
    return file;
  }

  private Setting<?> named(String name) {
    for (Setting<?> setting : known) {
      if (setting.name().equals(name)) {
        return setting;
      }
    }
    throw new UsageException(
        Objects.requireNonNullElse(Artifacts.missing(name, name), "no setting " + name));
  }

  private void readVariables(Map<String, String> environment, Problems problems) {
    Set<String> others = new HashSet<>(environment.keySet());
    others.removeIf(name -> !name.startsWith(Setting.variableOf("")));
    known.forEach(setting -> others.remove(setting.variable()));
    for (String name : others.isEmpty() ? Set.<String>of() : Artifacts.table().keySet()) {
      String variable = Setting.variableOf(name);
      if (others.contains(variable)) {
        problems.add(Position.of(""), requireNonNull(Artifacts.missing(variable, name)));
      }
    }
    for (Setting<?> setting : known) {
      String value = environment.getOrDefault(setting.variable(), "");
      // Kubernetes sets UNDERSTUDY_PORT=tcp://... in every pod, given a service of that name.
      if (value.isEmpty() || value.startsWith("tcp://") || !setting.isFlag()) {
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
        get(CoreSettings.PATHS).stream()
            .filter(Source.Local.class::isInstance)
            .map(source -> ((Source.Local) source).path())
            .toList();
    for (Path path : paths) {
      if (ConfigFile.NAMES.contains(String.valueOf(path.getFileName()))) {
        List<Source> others =
            get(CoreSettings.PATHS).stream()
                .filter(source -> !source.equals(new Source.Local(path)))
                .toList();
        values.compute(
            CoreSettings.PATHS.name(), (setting, old) -> others.isEmpty() ? null : others);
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

  private void offerAll(
      List<Node.Entry> entries, Set<String> skipped, Path base, Problems problems) {
    ConfigFile.read(entries, known, skipped, problems)
        .forEach(
            (setting, node) -> problems.attempt(() -> offer(setting, setting.name(), node, base)));
  }

  /** Checks a value, and takes it unless a stronger place has given one. */
  private boolean offer(Setting<?> setting, String what, Node node, Path base) {
    return values.putIfAbsent(setting.name(), setting.parse().parse(node, what, base)) == null;
  }
}
