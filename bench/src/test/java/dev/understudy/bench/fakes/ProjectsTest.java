package dev.understudy.bench.fakes;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.testing.Tools;
import java.io.IOException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Three of the projects of {@code bench/projects}. */
class ProjectsTest {
  @ParameterizedTest
  @CsvSource({"etcd3, 41", "@grpc/grpc-js-xds, 78", "@google-cloud/tasks, 57"})
  void loadsFromItsRootAndAnswersEveryMethod(String name, int methods) throws IOException {
    ProjectsBench.Trial trial = ProjectsBench.run(Tools.npmPackage(name));

    assertThat(trial.faults()).isEmpty();
    assertThat(trial.answered()).isEqualTo(methods);
  }
}
