package dev.understudy.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.core.Features;
import dev.understudy.settings.CoreSettings;
import dev.understudy.settings.ImportRoot;
import dev.understudy.settings.Settings;
import dev.understudy.settings.Source;
import dev.understudy.testing.Tools;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SettingsTest {
  @TempDir Path folder;

  private Settings gather(
      String file, Map<String, String> environment, Map<String, List<String>> flags) {
    return Settings.gather(
        Features.settings(), flags, Sample.write(folder, "understudy.yaml", file), environment);
  }

  @Test
  void flagBeatsVariableBeatsFile() {
    Settings settings =
        gather(
            "port: 1\nseed: 1\njournalCalls: 1\nmax_message_size: 2 MB\nquiet: yes\n",
            Map.of("UNDERSTUDY_PORT", "2", "UNDERSTUDY_SEED", "2", "UNDERSTUDY_QUIET", "0"),
            Map.of("port", List.of("3")));
    assertThat(settings.get(CoreSettings.PORT)).isEqualTo(3);
    assertThat(settings.get(CoreSettings.SEED)).isEqualTo(2);
    assertThat(settings.get(CoreSettings.QUIET)).isFalse();
    assertThat(settings.get(CoreSettings.JOURNAL_CALLS)).isEqualTo(1);
    assertThat(settings.get(CoreSettings.MAX_MESSAGE_SIZE)).isEqualTo(2 << 20);
    assertThat(settings.get(CoreSettings.HOST)).isEqualTo("127.0.0.1");
  }

  @Test
  void pathsInTheFileStartFromItsFolder() {
    Settings settings = gather("paths: [protos]\nimport-root: vendor\n", Map.of(), Map.of());
    assertThat(settings.get(CoreSettings.PATHS))
        .containsExactly(new Source.Local(folder.resolve("protos")));
    assertThat(settings.get(CoreSettings.IMPORT_ROOTS))
        .map(ImportRoot::folder)
        .containsExactly(folder.resolve("vendor"));
  }

  @Test
  void theFileIsFoundInAGivenFolderOrByItsName() {
    Sample.write(folder, "books.proto", Sample.PROTO);
    Path file = Sample.write(folder, "understudy.yaml", "paths: [books.proto]\nport: 7\n");
    Map<String, List<String>> flags = Map.of("paths", List.of(folder.toString()));
    assertThat(Settings.gather(Features.settings(), flags, null, Map.of()).get(CoreSettings.PORT))
        .isEqualTo(7);
    assertThat(Cli.run("check", file).successfulOutput()).startsWith("ok: 1 service");
  }

  @Test
  void theVariableThatKubernetesSetsIsIgnored() {
    assertThat(
            gather("", Map.of("UNDERSTUDY_PORT", "tcp://192.0.2.1:80"), Map.of())
                .get(CoreSettings.PORT))
        .isEqualTo(50051);
  }

  @Test
  void everyProblemIsNamedWithItsPlace() {
    assertThatThrownBy(
            () ->
                gather(
                    "prot: 1\nseed: x\nhost: a\nHost: b\n",
                    Map.of("UNDERSTUDY_PORT", "-1"),
                    Map.of()))
        .hasMessageContaining("UNDERSTUDY_PORT")
        .hasMessageContaining("understudy.yaml:1:1: no setting \"prot\"; did you mean \"port\"?")
        .hasMessageContaining("understudy.yaml:2:7: seed")
        .hasMessageContaining("understudy.yaml:4:1: host is also set at ");
  }

  @Test
  void theFileMayBeSavedAsWindowsDoes() throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("understudy.yaml"), "\uFEFFport: 7\r\n", StandardCharsets.UTF_16LE);
    assertThat(
            Settings.gather(Features.settings(), Map.of(), file, Map.of()).get(CoreSettings.PORT))
        .isEqualTo(7);
  }

  @Test
  void everySettingIsInTheManual() throws IOException {
    String page = Files.readString(Tools.projectRoot().resolve("docs/configuration.md"));
    assertThat(Features.settings())
        .allSatisfy(
            setting ->
                assertThat(page).containsAnyOf("`--" + setting.name(), "`" + setting.name()));
  }
}
