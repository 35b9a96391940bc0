package dev.understudy.scripts;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.schema.SchemaLoader;
import dev.understudy.testing.Interop;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;

/** gRPC's own interop client, against a script. */
@Timeout(value = 5, unit = TimeUnit.MINUTES)
class InteropTest {
  @RegisterExtension final Lab lab = new Lab();

  @TestFactory
  Stream<DynamicTest> aScriptPassesTheInteropCases() throws URISyntaxException {
    lab.schema = new SchemaLoader().path(Interop.protoJar()).load();
    lab.loader.file(Path.of(getClass().getResource("/test-service.js").toURI()));
    lab.serve();

    Map<String, String> outcomes = Interop.runClient(lab.server.address().getPort());

    assertThat(outcomes).hasSize(19);
    assertThat(lab.log).isEmpty();
    return outcomes.entrySet().stream()
        .map(
            outcome ->
                DynamicTest.dynamicTest(
                    outcome.getKey(),
                    () ->
                        assertThat(outcome.getValue())
                            .as(outcome.getKey())
                            .isEqualTo(Interop.PASSED)));
  }
}
