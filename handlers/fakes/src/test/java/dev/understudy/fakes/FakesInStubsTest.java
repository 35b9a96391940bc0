package dev.understudy.fakes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.understudy.input.Problems;
import dev.understudy.input.SourceText;
import dev.understudy.stubs.library.StubLibrary;
import dev.understudy.stubs.playing.StubSet;
import dev.understudy.stubs.reading.StubFile;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class FakesInStubsTest {
  @AutoClose
  private static final Stage STAGE =
      new Stage(
          Stage.text(
              """
      syntax = "proto3";
      service People { rpc Get(Person) returns (Person); rpc Follow(Person) returns (stream Person); }
      message Person { string email = 1; int32 age = 2; string text = 3; }
      """));

  @Test
  void aValueSuitsItsNameAndFollowsTheSeed() {
    String stub =
        "Get: {reply: {email: \"${fake('billingEmail')}\", age: \"${fake('age') + 100}\", text: \"${fake('full_name')}\"}}";

    JsonNode person = serve(stub, 1).tree("Get", "{}");

    assertThat(person.get("email").asText()).matches("\\S+@\\S+");
    assertThat(person.get("age").asInt()).isBetween(118, 180);
    assertThat(person.get("text").asText()).matches("[A-Z]\\S+ [A-Z].+");
    assertThat(STAGE.tree("Get", "{}")).isNotEqualTo(person);
    assertThat(serve(stub, 1).tree("Get", "{}")).isEqualTo(person);
  }

  @Test
  void aNameThatSuggestsNothingIsRefused() {
    assertThatThrownBy(() -> serve("Get: {reply: {text: \"${fake('emial')}\"}}", 1))
        .hasMessageContaining("fake data knows no \"emial\"; did you mean \"email\"?");
    assertThatThrownBy(() -> serve("Get: {reply: {text: \"${fake(request.text)}\"}}", 1))
        .hasMessageContaining("fake takes a name in quotes");
  }

  @Test
  void aWildcardFakesEveryMethod() {
    serve("'*': {fake: true}", 1);

    assertThat(Stream.of("Get", "Follow", "Get"))
        .allSatisfy(
            method -> assertThat(STAGE.tree(method, "{}").get("email").asText()).contains("@"));
  }

  private static Stage serve(String yaml, long seed) {
    StubLibrary library = new StubLibrary(seed);
    library.fillWith(new FakeData(seed));
    Problems problems = new Problems();
    StubSet stubs =
        library.load(
            STAGE.schema,
            List.of(new StubFile(new SourceText("stubs.yaml", yaml), true)),
            problems);
    problems.throwIfAny();
    return STAGE.serve(routes -> routes.first(stubs));
  }
}
