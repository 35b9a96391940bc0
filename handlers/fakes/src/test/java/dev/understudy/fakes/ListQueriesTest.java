package dev.understudy.fakes;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.document.Documents;
import dev.understudy.testing.Outcome;
import dev.understudy.testing.Page;
import io.grpc.Status;
import java.util.Random;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code filter}, {@code order_by} and the kinds of paging field. */
class ListQueriesTest {
  @AutoClose private static final Stage STAGE = new Stage(Stage.resource("cloud.proto"));

  @BeforeAll
  static void seed() {
    STAGE.serve(
        Crud.inferred()
            .resources(
                Stage.yaml(
                    """
        Hook:
          records:
            - {name: projects/p/hooks/a, url: "http://One.test/x", size: 18446744073709551615, ratio: 0.1, live: true, tier: PAID, rank: 0,
               tags: [red, big], labels: {env: prod, "a.b": c}, auth: {user: ann, password: secret, port: 80}, due: "2030-01-01T00:00:00Z"}
            - {name: projects/p/hooks/b, url: "https://two.test/*", size: 5, ratio: -2, tier: FREE, rank: 7, pause: 1.5s,
               tags: [reddish], labels: {env: production}, spares: [{user: bo}, {user: cy}], extra: {n: 2, deep: {word: hi}}}
            - {name: projects/p/hooks/c, url: "http://three.test", size: 5, filter: "size=1", auth: {user: al}, routes: {web: {user: di}}}
        """)));
  }

  private static Outcome list(String filter, String order, String more) {
    return STAGE.call(
        "ListHooks",
        "{parent: 'projects/p', filter: %s, order_by: %s%s}"
            .formatted(Documents.valueToJson(filter), Documents.valueToJson(order), more));
  }

  private static String ids(Outcome outcome) {
    outcome.reply();
    return Stage.each(Stage.trees(outcome).get(0).path("hooks"), "name").stream()
        .map(name -> name.replaceFirst(".*/", ""))
        .collect(joining());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      size=5                                     | bc
      size > 9223372036854775807                 | a
      size <= 5 AND size >= 5.0 size != 4        | bc
      ratio = 0.1                                | a
      ratio < -1e0                               | b
      live                                       | a
      live = false                               | bc
      NOT live = true AND tier = FREE            | b
      -tier = FREE                               | ac
      tier = (FREE OR PAID)                      | ab
      live = true AND tier = FREE OR size = 5    | ``
      (live = true AND tier = FREE) OR size = 5  | bc
      url = "http://*"                           | ac
      url = "*.test/*"                           | ab
      url = "*/\\*"                              | b
      url != 'http://three.test'                 | ab
      url : "one.TEST"                           | a
      url > "http:z"                             | b
      name = projects/p/hooks/b                  | b
      auth.user = ann                            | a
      auth.user != ann                           | c
      auth:*                                     | ac
      auth.port:*                                | a
      auth.password = secret                     | ``
      tags:red                                   | a
      tags:red*                                  | ab
      NOT tags:*                                 | c
      spares.user:cy                             | b
      labels:env                                 | ab
      labels.env:prod                            | a
      labels.env != prod                         | b
      labels."a.b" = c                           | a
      routes.web.user = di                       | c
      due > "2029-12-31T23:00:00-00:30"          | a
      due < 2030-01-01T00:00:00Z                 | ``
      pause >= 1.5s                              | b
      rank = 0                                   | a
      extra.n > 1 extra.deep.word = hi           | b
      extra:deep                                 | b
      filter = "size=1"                          | c
      reddish                                    | b
      "three" OR ann                             | ac
      """)
  void aFilterSelects(String filter, String expected) {
    assertThat(ids(list(filter, "", ""))).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      sise = 5              |           | filter, column 1: no field "sise" in Hook; did you mean "size"?
      size = five           |           | filter, column 8: size is a number, and "five" is not
      size == 5             |           | filter, column 7: expected a value
      size =                |           | filter, column 7: expected a value, but it ends here
      size = 5 and live     |           | filter, column 10: "and" has no meaning here
      size = 5 && live      |           | filter, column 10: "&&" has no meaning here
      size = 5 AND          |           | filter, column 13: expected a field
      url LIKE "a"          |           | filter, column 5: expected =, !=
      (size = 5             |           | filter, column 10: expected ")"
      size = 5)             |           | filter, column 9: expected AND, OR or the end
      url = "a              |           | filter, column 7: this quote is never closed
      tier = GOLD           |           | filter, column 8: tier cannot be "GOLD"
      tier > FREE           |           | filter, column 6: tier has no order
      tags = red            |           | filter, column 6: tags may have several values
      auth = ann            |           | filter, column 6: auth is a message
      url.host = a          |           | filter, column 5: url has no fields
      due > yesterday       |           | filter, column 7: due is a time
      regex(url, "a")       |           | filter, column 1: there are no functions
      ``                    | sise      | order_by, column 1: no field "sise"
      ``                    | size down | order_by, column 6: expected desc
      ``                    | url, tags | order_by, column 6: tags is not a single value
      """)
  void aMistakeIsRefusedWithItsPlace(String filter, String order, String error) {
    assertThat(list(filter, order == null ? "" : order, "").error())
        .startsWith("INVALID_ARGUMENT: " + error);
  }

  @Test
  void thePagesExampleWorks() {
    Page page = Page.read("docs/lists.md");

    assertThat(
            ids(
                STAGE.call(
                    "ListHooks",
                    page.block("json", "order_by").replaceFirst("\\{", "{parent: 'projects/p', "))))
        .isEqualTo("a");
    assertThat(page.text()).contains(list("sise = 5", "", "").status().getDescription());
  }

  @Test
  void aFilterPastItsLimitsIsRefused() {
    assertThat(list("(".repeat(5000), "", "").error()).contains("over the limit of 100 levels");
    assertThat(list("live ".repeat(3000), "", "").error())
        .contains("over the limit of 10000 characters");
    assertThat(ids(list("live ".repeat(1900), "", ""))).isEqualTo("a");
  }

  @Test
  void noTextMakesItFailInAnotherWay() {
    Random random = new Random(1);
    String[] pieces = {
      "size", "url", "auth", "labels", "extra", "tags", "due", "rank", ".", ":", "=", "!=", "<",
      "*", "(", ")", "\"", "\\", "-", " ", " AND ", " OR ", "NOT ", "5", "a"
    };
    for (int i = 0; i < 1500; i++) {
      String text =
          random
              .ints(1 + random.nextInt(7), 0, pieces.length)
              .mapToObj(index -> pieces[index])
              .collect(joining());
      assertThat((i % 4 == 0 ? list("", text, "") : list(text, "", "")).code())
          .as(text)
          .isIn(Status.Code.OK, Status.Code.INVALID_ARGUMENT);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      size                  | bca
      size desc             | abc
      size , name desc      | cba
      auth.user asc         | bca
      rank desc             | bac
      labels.env desc       | bac
      """)
  void anOrderSorts(String order, String expected) {
    assertThat(ids(list("", order, ""))).isEqualTo(expected);
  }

  @Test
  void aWrappedSizeAndATokenOfBytesPageThroughAnOrderedSelection() {
    Outcome first = list("size = 5 OR live", "name desc", ", page_size: 2");
    String rest =
        ", page_size: 2, page_token: " + Stage.trees(first).get(0).path("next_page_token");

    assertThat(ids(first) + " " + ids(list("size = 5 OR live", "name desc", rest)))
        .isEqualTo("cb a");
    assertThat(list("size = 5", "name desc", rest).code()).isEqualTo(Status.Code.INVALID_ARGUMENT);
  }
}
