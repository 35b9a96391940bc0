package dev.understudy.fakes;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.understudy.testing.Outcome;
import io.grpc.Status;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Field behaviours and masks at depth, batches, soft deletion, singletons and IAM. */
class CloudCrudTest {
  private static final String A = "name: 'projects/p/hooks/a'";
  private static final String DISK = "projects/p/locations/l/disks/d";

  @AutoClose private static final Stage STAGE = new Stage(Stage.resource("cloud.proto"));

  @BeforeEach
  void seed() {
    STAGE.serve(
        Crud.inferred()
            .resources(
                Stage.yaml(
                    """
        Hook:
          records:
            - {name: projects/p/hooks/a, url: u, auth: {user: ann, password: pw, status: good, realm: r}, labels: {teamName: x, a.b: c},
               routes: {web: {user: bo, port: 80}}, spares: [{user: cy, status: old}], extra: {deep: {n: 1, m: 1}}}
        Disk: {records: [{name: projects/p/locations/l/disks/d}]}
        """)));
  }

  private static Outcome update(String fields, String mask) {
    return STAGE.call(
        "UpdateHook", "{hook: {" + A + ", " + fields + "}, update_mask: '" + mask + "'}");
  }

  private static List<String> names(String request) {
    return Stage.each(STAGE.tree("ListHooks", request).path("hooks"), "name").stream()
        .map(name -> name.replaceFirst(".*/", ""))
        .toList();
  }

  @Test
  void behavioursHoldInMessagesListsAndMaps() {
    String auth = "{user: x, password: pw, status: forged}";

    assertThat(
            STAGE.reply(
                "CreateHook",
                "{parent: 'projects/p', hook: {name: 'projects/p/hooks/a', url: u, auth: %s, spares: [%s], routes: {k: %s}}}"
                    .formatted(auth, auth, auth)))
        .isEqualTo(
            "{'name':'projects/p/hooks/1','url':'u','auth':{'user':'x'},'spares':[{'user':'x'}],'routes':{'k':{'user':'x'}}}");
    assertThat(
            STAGE
                .call("CreateHook", "{parent: 'projects/p', hook: {url: u, routes: {k: {}}}}")
                .error())
        .isEqualTo("INVALID_ARGUMENT: the routes.k.user of the Hook is required");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      routes: {web: {port: 81}}                  | routes.web.port  | /routes             | {"web":{"user":"bo","port":81}}
      routes: {new: {user: di, port: 1}}         | routes.new.user  | /routes/new         | {"user":"di"}
      labels: {teamName: y}                      | labels.teamName  | /labels             | {"teamName":"y","a.b":"c"}
      labels: {a.b: d}                           | labels.a.b       | /labels/a.b         | d
      labels: {a.b: d}                           | labels.`a.b`     | /labels/a.b         | d
      labels: {}                                 | labels.teamName  | /labels             | {"a.b":"c"}
      labels: {only: one}                        | labels.*         | /labels             | {"only":"one"}
      extra: {deep: {n: 2}}                      | extra.deep.n     | /extra/deep         | {"n":2.0,"m":1.0}
      auth: {user: al, status: forged}           | auth             | /auth               | {"user":"al","status":"good","realm":"r"}
      spares: [{user: di, status: x}, {user: cy}] | spares          | /spares             | [{"user":"di"},{"user":"cy","status":"old"}]
      """)
  void aMaskChangesWhatItNames(String fields, String mask, String place, String expected) {
    update(fields, mask).reply();

    JsonNode found = STAGE.tree("DescribeHook", "{" + A + "}").at(place);
    assertThat(found.isTextual() ? found.asText() : found.toString()).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      size: 1                  | url              | the url of the Hook is required
      size: 1                  | *                | the url of the Hook is required
      auth: {port: 1}          | auth             | the auth.user of the Hook is required
      spares: [{port: 1}]      | spares           | the spares.user of the Hook is required
      auth: {realm: other}     | auth.realm       | the auth.realm of the Hook cannot be changed
      auth: {}                 | auth.realm       | the auth.realm of the Hook cannot be changed
      routes: {web: {}}        | routes.web.prot  | the update mask has "routes.web.prot", which is no field of Auth
      routes: {web: {}}        | routes.wbe.port  | the update mask has "routes.wbe.port", but routes has no such key
      routes: {web: {}}        | routes.*.port    | the update mask has "routes.*.port", but * may only end a path
      spares: []               | spares.0.user    | the update mask has "spares.0.user", but a list is only changed whole; use spares
      """)
  void orElseChangesNothingAndSaysWhy(String fields, String mask, String error) {
    String before = STAGE.reply("DescribeHook", "{" + A + "}");

    assertThat(update(fields, mask).error()).isEqualTo("INVALID_ARGUMENT: " + error);
    assertThat(STAGE.reply("DescribeHook", "{" + A + "}")).isEqualTo(before);
  }

  @Test
  void aBatchTakesEffectWholeOrNotAtAll() {
    String create =
        "{parent: 'projects/p', requests: [{hook: {url: one}}, {hook: {url: two}}, {hook_id: %s, hook: {url: three}}]}";
    assertThat(STAGE.call("BatchCreateHooks", create.formatted("a")).error())
        .isEqualTo("ALREADY_EXISTS: requests[2]: Hook \"projects/p/hooks/a\" already exists");
    assertThat(STAGE.call("BatchCreateHooks", create.formatted("'2'")).code())
        .isEqualTo(Status.Code.ALREADY_EXISTS);
    assertThat(names("{parent: 'projects/p'}")).containsExactly("a");

    STAGE.reply("BatchCreateHooks", create.formatted("c"));
    STAGE.reply(
        "BatchUpdateHooks",
        "{requests: [{hook: {name: 'projects/p/hooks/c', url: new, size: 1}}], update_mask: url}");

    assertThat(
            STAGE.reply("BatchGetHooks", "{names: ['projects/p/hooks/c', 'projects/p/hooks/1']}"))
        .isEqualTo(
            "{'hooks':[{'name':'projects/p/hooks/c','url':'new'},{'name':'projects/p/hooks/1','url':'one'}]}");
    assertThat(
            STAGE
                .call("BatchGetHooks", "{parent: 'projects/q', names: ['projects/p/hooks/c']}")
                .error())
        .contains("names[0]: it does not lie under");
    assertThat(
            STAGE
                .call("BatchDeleteHooks", "{names: ['projects/p/hooks/1', 'projects/p/hooks/9']}")
                .error())
        .startsWith("NOT_FOUND: names[1]");
    assertThat(STAGE.call("BatchGetHooks", "{names: [" + "a,".repeat(1000) + "a]}").error())
        .contains("the limit is 1000");
    STAGE.reply("BatchDeleteHooks", "{names: ['projects/p/hooks/1', 'projects/p/hooks/2']}");
    assertThat(names("{parent: 'projects/p'}")).containsExactly("a", "c");
  }

  @Test
  void whatCanBeUndeletedIsOnlyMarked() {
    assertThat(STAGE.call("UndeleteHook", "{" + A + "}").code())
        .isEqualTo(Status.Code.ALREADY_EXISTS);

    assertThat(STAGE.reply("DeleteHook", "{" + A + "}")).contains("delete_time");

    assertThat(STAGE.reply("DescribeHook", "{" + A + "}")).contains("delete_time");
    assertThat(names("{parent: 'projects/p'}")).isEmpty();
    assertThat(names("{parent: 'projects/p', show_deleted: true}")).containsExactly("a");
    assertThat(STAGE.call("DeleteHook", "{" + A + "}").code()).isEqualTo(Status.Code.NOT_FOUND);
    assertThat(update("url: new", "url").code()).isEqualTo(Status.Code.FAILED_PRECONDITION);
    assertThat(
            STAGE.call("CreateHook", "{parent: 'projects/p', hook_id: a, hook: {url: u}}").code())
        .isEqualTo(Status.Code.ALREADY_EXISTS);
    assertThat(STAGE.reply("UndeleteHook", "{" + A + "}")).doesNotContain("delete_time");
    assertThat(names("{parent: 'projects/p'}")).containsExactly("a");
  }

  @Test
  void aSingletonIsThereAsLongAsItsParent() {
    String quota = "{name: '" + DISK + "/quota'}";
    assertThat(STAGE.reply("GetQuota", quota)).isEqualTo("{'name':'" + DISK + "/quota'}");
    STAGE.reply(
        "UpdateQuota",
        "{quota: {name: '" + DISK + "/quota', reads: 1, writes: 9}, update_mask: reads}");
    STAGE.reply("UpdateQuota", "{quota: {name: '" + DISK + "/quota', writes: 2}}");
    assertThat(STAGE.reply("GetQuota", quota)).endsWith("'reads':1,'writes':2}");

    STAGE.reply("DeleteDisk", "{name: '" + DISK + "'}");

    assertThat(STAGE.call("GetQuota", quota).error()).startsWith("NOT_FOUND: Disk");
    STAGE.reply("CreateDisk", "{parent: 'projects/p/locations/l', disk_id: d, disk: {}}");
    assertThat(STAGE.reply("GetQuota", quota)).doesNotContain("reads");
  }

  @Test
  void aPolicyIsKeptWithItsEtagAndGoesWithItsResource() {
    String resource = "resource: '" + DISK + "'";
    String set =
        "{"
            + resource
            + ", policy: {bindings: [{role: r, members: [m]}], etag: "
            + STAGE.tree("GetIamPolicy", "{" + resource + "}").path("etag")
            + "}}";

    STAGE.reply("SetIamPolicy", set);

    assertThat(STAGE.reply("GetIamPolicy", "{" + resource + "}"))
        .contains("'bindings':[{'role':'r','members':['m']}]");
    assertThat(STAGE.call("SetIamPolicy", set).code()).isEqualTo(Status.Code.ABORTED);
    assertThat(STAGE.reply("TestIamPermissions", "{" + resource + ", permissions: [x]}"))
        .isEqualTo("{'permissions':['x']}");
    STAGE.reply("DeleteDisk", "{name: '" + DISK + "'}");
    assertThat(STAGE.call("GetIamPolicy", "{" + resource + "}").code())
        .isEqualTo(Status.Code.NOT_FOUND);
    STAGE.reply("CreateDisk", "{parent: 'projects/p/locations/l', disk_id: d, disk: {}}");
    assertThat(STAGE.reply("GetIamPolicy", "{" + resource + "}")).doesNotContain("bindings");
  }
}
