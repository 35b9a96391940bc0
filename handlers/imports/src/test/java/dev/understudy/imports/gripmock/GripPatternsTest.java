package dev.understudy.imports.gripmock;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.imports.RandomStubs;
import dev.understudy.imports.common.Fitting;
import dev.understudy.imports.common.Imagined;
import dev.understudy.input.Problems;
import dev.understudy.input.SourceText;
import dev.understudy.message.MessageReader;
import dev.understudy.schema.Schema;
import dev.understudy.schema.SchemaLoader;
import dev.understudy.stubs.internal.match.CallPattern;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A pattern takes all that a GripMock block takes, and no more unless it says so. */
class GripPatternsTest {
  @Test
  void aPatternAgreesWithTheToolsOwnVerdict() {
    Schema schema = new SchemaLoader().classpath("shop.proto", getClass().getClassLoader()).load();
    Descriptor type = schema.message("Query");
    MessageReader reader = new MessageReader(schema);
    RandomStubs random = new RandomStubs(1);
    List<DynamicMessage> requests =
        Stream.generate(random::request)
            .limit(150)
            .map(text -> reader.read(Documents.parseOne(new SourceText("r.yaml", text)), type))
            .toList();
    int hits = 0;
    for (int i = 0; i < 1000; i++) {
      String written = random.gripMockBlock(true);
      GripBlock block =
          GripBlock.of(
              Documents.parseOne(new SourceText("s.yaml", written)), false, true, new Problems());
      Fitting fitting = GripPatterns.of(block, type, false);
      Predicate<DynamicMessage> verdict = request -> block.matches(new RequestView(request));
      Problems problems = new Problems();
      CallPattern pattern =
          CallPattern.read(
              (Node.Mapping) Nodes.from(Collections.singletonMap("when", fitting.pattern())),
              type,
              schema,
              reader,
              problems);
      assertThat(problems.errors()).as(written).isEmpty();
      for (DynamicMessage request : requests) {
        boolean expected = verdict.test(request);
        hits += expected ? 1 : 0;
        if ((expected || fitting.gap() == null)
            && pattern.matches(new Imagined(List.of(request), Map.of())) != expected) {
          throw new AssertionError(
              written
                  + " gives "
                  + expected
                  + " for "
                  + request
                  + ", unlike "
                  + Documents.toJson(Nodes.from(fitting.pattern())));
        }
      }
    }
    assertThat(hits).isGreaterThan(5000);
  }
}
