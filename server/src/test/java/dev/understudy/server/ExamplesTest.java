package dev.understudy.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.understudy.testing.Command;
import dev.understudy.testing.OpenCall;
import dev.understudy.testing.Outcome;
import dev.understudy.testing.Page;
import dev.understudy.testing.TestClient;
import dev.understudy.testing.Tools;
import io.grpc.Status;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The examples in protos/ and scripts/, all in one server as docs/examples.md starts it. */
class ExamplesTest {
  private static final Path ROOT = Tools.projectRoot();

  @AutoClose private static ServerProcess server;
  @AutoClose private static TestClient shared;
  private TestClient client;

  @BeforeAll
  static void serve() {
    server = ServerProcess.serve(ROOT, "protos", "scripts");
    shared = server.client();
  }

  @BeforeEach
  void takeAScope() {
    client = shared.withHeader("x-understudy-scope", UUID.randomUUID().toString());
  }

  @Test
  void theyLoadWithoutANote() {
    Command check = Cli.run("check", ROOT.resolve("protos"), ROOT.resolve("scripts"));

    assertThat(check.successfulOutput()).startsWith("ok");
    assertThat(check.err()).isEmpty();
  }

  @Test
  void thePageListsEveryFileAndItsCallsSucceed() throws IOException {
    Page page = Page.read("docs/examples.md");
    for (String folder : List.of("protos", "scripts")) {
      try (Stream<Path> files = Files.list(ROOT.resolve(folder))) {
        files.forEach(
            file ->
                assertThat(page.text()).contains("(../" + folder + "/" + file.getFileName() + ")"));
      }
    }
    List<String> lines = page.block("sh", "SayHello").lines().toList();

    assertThat(lines).hasSizeGreaterThan(5);
    for (String line : lines) {
      String[] words = line.split(" ", 5);
      assertThat(
              Cli.run(words[1], "127.0.0.1:" + server.port(), words[3], words[4].replace("'", ""))
                  .successfulOutput())
          .startsWith("{");
    }
  }

  @Test
  void theScriptsPassTypeScriptsStrictCheck(@TempDir Path folder) throws IOException {
    Path tsc = Tools.npmProgram("typescript", "tsc");
    Path types = folder.resolve("understudy.d.ts");
    Cli.run("describe", ROOT.resolve("protos"), ROOT.resolve("scripts"), "--declarations", types)
        .successfulOutput();
    List<Object> words = new ArrayList<>(List.of(tsc, types));
    words.addAll(
        List.of("--checkJs --noEmit --strict --target es2022 --module preserve".split(" ")));
    try (Stream<Path> files = Files.list(ROOT.resolve("scripts"))) {
      files.filter(file -> file.toString().endsWith(".js")).forEach(words::add);
    }

    assertThat(Command.run(folder, words.toArray()).successfulOutput()).isEmpty();
  }

  @Test
  void employeesComeFromTheDataFile() {
    assertThat(client.call("GetEmployee", "{id: 1}").reply())
        .isEqualTo("{'id':1,'full_name':'Ada Lovelace','skills':['mathematics']}");
    assertThat(client.call("GetEmployee", "{id: 9}").error()).isEqualTo("NOT_FOUND: no employee 9");
  }

  @Test
  void notesAreCreatedReadChangedAndDeleted() {
    assertThat(client.call("CreateNote", "{title: a}").reply()).isEqualTo("{'id':1,'title':'a'}");
    client.call("CreateNote", "{title: b}").reply();
    client.call("UpdateNote", "{id: 2, title: c}").reply();
    assertThat(client.call("GetNote", "{id: 2}").reply()).isEqualTo("{'id':2,'title':'c'}");
    client.call("DeleteNote", "{id: 1}").reply();

    for (String method : List.of("GetNote", "UpdateNote", "DeleteNote")) {
      assertThat(client.call(method, "{id: 1}").error()).isEqualTo("NOT_FOUND: no note 1");
    }
    assertThat(client.call("ListNotes", "{}").reply())
        .isEqualTo("{'notes':[{'id':2,'title':'c'}]}");
  }

  @Test
  void productsKeepTheirTimes() {
    Instant start = Instant.now().truncatedTo(ChronoUnit.MILLIS);
    String created = field(client.call("SaveProduct", "{sku: ink}"), "created_at");
    Outcome changed = client.call("SaveProduct", "{sku: ink, priceCents: 5}");

    assertThat(Instant.parse(created))
        .isBetween(start, Instant.parse(field(changed, "updated_at")));
    assertThat(field(changed, "created_at")).isEqualTo(created);
    assertThat(client.call("ListProducts", "{updatedSince: '" + start + "'}").replies())
        .contains(changed.reply());
    assertThat(client.call("ListProducts", "{updatedSince: '2999-01-01T00:00:00Z'}").replies())
        .isEmpty();
  }

  @Test
  void thePriceHistoryFollowsTheProductsEvents() {
    client.call("SaveProduct", "{sku: nib, priceCents: 5}");
    client.call("SaveProduct", "{sku: nib, priceCents: 7}");
    await()
        .untilAsserted(
            () -> assertThat(client.call("GetPrices", "{sku: nib}").reply()).contains("['5','7']"));
  }

  @Test
  void anOrderStreamsTheStepsOfItsRecipe() {
    assertThat(client.call("PlaceOrder", "{name: omelette}").replies())
        .containsExactly(
            "{'stage':'ACCEPTED'}",
            "{'stage':'COOKING','step':'whisk'}",
            "{'stage':'COOKING','step':'fry'}",
            "{'stage':'READY'}");
    assertThat(client.call("PlaceOrder", "{name: soup}").error())
        .isEqualTo("NOT_FOUND: no recipe for soup");
  }

  @Test
  void accountsSignUpSignInRefreshAndSayWhoIsCalling() {
    String ada = "{email: 'ada@example.com', password: engine}";
    client.call("SignUp", ada).reply();
    assertThat(client.call("SignUp", ada).code()).isEqualTo(Status.Code.ALREADY_EXISTS);
    assertThat(client.call("SignIn", ada.replace("engine", "guess")).code())
        .isEqualTo(Status.Code.UNAUTHENTICATED);

    String refresh = field(client.call("SignIn", ada), "refresh_token");
    String access =
        field(client.call("Refresh", "{refreshToken: '" + refresh + "'}"), "access_token");

    assertThat(
            field(client.withHeader("authorization", "Bearer " + access).call("Me", "{}"), "email"))
        .isEqualTo("ada@example.com");
    assertThat(client.call("Me", "{}").error()).isEqualTo("UNAUTHENTICATED: the token is missing");
    assertThat(client.withHeader("authorization", "Bearer " + refresh).call("Me", "{}").error())
        .isEqualTo("UNAUTHENTICATED: the token has the wrong audience");
  }

  @Test
  void theChatBroadcastsBetweenOpenStreams() {
    OpenCall ada = client.open("Join").send("{text: first}");
    assertThat(ada.next()).isEqualTo("{'text':'first'}");
    OpenCall bo = client.open("Join").send("{text: second}");

    assertThat(List.of(ada.next(), bo.next())).containsOnly("{'text':'second'}");
    bo.cancel();
    Outcome rest = ada.send("{text: last}").finish();
    assertThat(rest.reply()).isEqualTo("{'text':'last'}");
    assertThat(server.log()).doesNotContain("Error");
  }

  private static String field(Outcome outcome, String name) {
    return Pattern.compile("'" + name + "':'([^']*)'")
        .matcher(outcome.reply())
        .results()
        .findFirst()
        .orElseThrow()
        .group(1);
  }
}
