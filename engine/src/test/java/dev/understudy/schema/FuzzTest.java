package dev.understudy.schema;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.DescriptorProtos.FileDescriptorSet;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/**
 * Seeded mutations, which may load or give problems, but never crash or hang. For a longer run, set
 * {@code -Dfuzz.scale=20 -Dfuzz.seed=2}.
 */
@Timeout(value = 10, unit = TimeUnit.MINUTES, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class FuzzTest {
  private static final int SCALE = Integer.getInteger("fuzz.scale", 1);
  private static final long SEED = Long.getLong("fuzz.seed", 1);

  @Test
  void mutatedTextLoadsOrGivesProblemsWithPlaces() {
    Mutator mutator = new Mutator(SEED);
    int loaded = 0;
    for (int i = 0; i < 5_000 * SCALE; i++) {
      Map<String, String> files = mutator.next();
      List<String> problems = problems(Fixtures.texts(files), files);
      assertThat(problems)
          .as("%s", files)
          .allMatch(p -> p.matches("(?s)\\w+\\.proto:\\d+:\\d+: .*"), "placed");
      loaded += problems.isEmpty() ? 1 : 0;
    }
    assertThat(loaded).as("mutations that reach the last stage").isGreaterThan(250 * SCALE);
  }

  @Test
  void protocAgreesOnMutatedText(@TempDir Path folder) throws IOException {
    Mutator mutator = new Mutator(-SEED);
    Protoc protoc = new Protoc(folder);
    List<String> disagreements = new ArrayList<>();
    for (int i = 0; i < 300 * SCALE; i++) {
      try {
        protoc.assertAgreesOn(mutator.next());
      } catch (AssertionError e) {
        disagreements.add(e.getMessage());
      }
    }
    assertThat(disagreements).isEmpty();
  }

  @Test
  void damagedDescriptorSetLoadsOrGivesProblems(@TempDir Path folder) {
    Random random = new Random(SEED);
    for (RuleCase rule : RuleCase.valid()) {
      Schema schema = Fixtures.texts(rule.files()).load();
      FileDescriptorSet.Builder set = FileDescriptorSet.newBuilder();
      rule.files().keySet().forEach(name -> set.addFile(schema.findFile(name).toProto()));
      for (int i = 0; i < 20 * SCALE; i++) {
        byte[] bytes = set.build().toByteArray();
        bytes[random.nextInt(bytes.length)] ^= (byte) (1 << random.nextInt(7));
        Path file = Fixtures.write(folder.resolve("a.binpb"), bytes);
        assertThat(problems(new SchemaLoader().path(file), rule))
            .as(rule.line())
            .allMatch(p -> p.startsWith(file.toString()));
      }
    }
  }

  private static List<String> problems(SchemaLoader loader, Object input) {
    try {
      return Fixtures.problems(loader);
    } catch (RuntimeException | StackOverflowError e) {
      throw new AssertionError("crashed on " + input, e);
    }
  }
}
