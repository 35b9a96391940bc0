package dev.understudy.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.opentest4j.TestAbortedException;

/** A service's own build runs its consumers' stubs. */
class ConsumerContractTest {
  @TempDir Path folder;

  @Test
  void eachStubIsATestOfItsOwn() throws Throwable {
    Path stubs =
        Files.writeString(
            folder.resolve("web.yaml"),
            """
        Get:
          - {when: {id: 1}, reply: {note: a}}
          - {when: {id: 2}, reply: {note: b}}
          - {reply: {}}
        """);
    try (Understudy real = Shop.builder().inProcess().start()) {
      real.stub("Get").reply("{note: a}");
      Contract contract = Shop.builder().stubs(stubs).contract(real.channel());
      List<DynamicTest> tests = contract.tests().toList();
      assertThat(tests)
          .extracting(DynamicTest::getDisplayName)
          .hasSize(4)
          .startsWith("the schema")
          .last()
          .asString()
          .endsWith("/Get " + stubs + ":4");
      tests.get(0).getExecutable().execute();
      tests.get(1).getExecutable().execute();
      assertThatThrownBy(tests.get(2).getExecutable()::execute)
          .isInstanceOf(AssertionError.class)
          .hasMessageContaining("note: expected \"b\", got \"a\"");
      assertThatThrownBy(tests.get(3).getExecutable()::execute)
          .isInstanceOf(TestAbortedException.class)
          .hasMessageContaining("give no request");
      assertThatThrownBy(contract::verify).hasMessageContaining("web.yaml:3");
      contract.ignore("note").verify();
      assertThatThrownBy(Shop.builder().contract(real.channel())::tests)
          .hasMessageContaining("no stub was checked");
    }
  }
}
