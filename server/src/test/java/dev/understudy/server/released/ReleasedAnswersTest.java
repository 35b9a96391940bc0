package dev.understudy.server.released;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.server.ServerProcess;
import dev.understudy.server.admin.Admin;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A release's stub files, scripts and HTTP requests get the answers that it gave. */
class ReleasedAnswersTest {
  @ParameterizedTest
  @MethodSource(Release.ALL)
  void stubsScriptsAndRoutesAnswerAsTheyDid(Release release) throws Exception {
    try (ServerProcess server =
        ServerProcess.serve(
            release.folder(), "protos", "stubs", "scripts", "--crud", "--seed", 1)) {
      release.transcript("answers.txt").play(server);
      release.transcript("routes.txt").play(server);
    }
  }

  @Test
  void anAnswerMayGainKeysButNotLoseOrChangeAny() {
    String released = "{'a': [1, {'b': '*'}]}";
    assertThat(differences(released, "{'a': [1, {'b': 2, 'c': 3}], 'd': 4}")).isEmpty();
    assertThat(differences(released, "{'a': ['1', {}]}"))
        .containsExactly(".a[0] was 1, and is \"1\"", ".a[1].b was \"*\", and is gone");
    assertThat(differences(released, "{'a': [1, {'b': 2}, 3]}")).hasSize(1);
    assertThat(differences("", "{}")).as("a step without an answer").hasSize(1);
  }

  private static List<String> differences(String released, String now) {
    return Transcript.differences(
        "", Admin.parse(released.replace('\'', '"')), Admin.parse(now.replace('\'', '"')));
  }
}
