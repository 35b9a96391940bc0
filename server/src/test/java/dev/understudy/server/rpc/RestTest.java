package dev.understudy.server.rpc;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.server.Cli;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The stubs give each request back, which shows what a URL and a body were taken to mean. */
class RestTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          GET /v1/things/a%2Fb%20c+d              | | 200 {'name':'a/b c+d'}
          GET /v1/things/007                      | | 200 {'name':'007'}
          GET /v1/things/null                     | | 200 {'name':'null'}
          GET /v1/things/urn:isbn                 | | 200 {'name':'urn:isbn'}
          GET /v1/things/a%3Acopy                 | | 200 {'name':'a:copy'}
          GET /v1/files/a%2Fb/%C3%A9/100%25       | | 200 {'name':'files/a%2Fb/é/100%'}
          GET /v1/files                           | | 200 {'name':'files'}
          GET /v1/docs/a/b/pages/3                | | 200 {'name':'docs/a/b','pageSize':3}
          GET /v1/docs/pages/3                    | | 200 {'name':'docs','pageSize':3}
          GET /v1/things/first                    | | 200 []
          GET /v1/things/first?tags=a+b&tags%5B%5D=1.10 | | 200 ['a b','1.10']
          GET /v1/things/x/labels?labels%5Ba.b%5D=1&labels%5Bc%5D=2 | | 200 {'a.b':1,'c':2}
          GET /v1/things/x/size                   | | 200 0
          GET /v1/things/x?name=y&pageSize=2&child.page_size=3&child.child.tags=t | | 200 {'name':'x','pageSize':2,'child':{'pageSize':3,'child':{'tags':['t']}}}
          GET /any?colour=RED&token=-_8&flag=false&big=18446744073709551615 | | 200 {'colour':'RED','token':'+/8=','flag':false,'big':'18446744073709551615'}
          GET /any?since=2026-01-02T03:04:05Z&mask=name,child.pageSize | | 200 {'since':'2026-01-02T03:04:05Z','mask':'name,child.pageSize'}
          GET /any?mask=page_size&colour=1        | | 200 {'colour':'RED','mask':'pageSize'}
          REPORT /any?$alt=json&key=k&_=1         | | 200 {}
          DELETE /v1/whatever/4                   | | 200 {'child':{'child':{'pageSize':4}}}
          POST /v1/things/x:copy?page_size=1      | {'name': 'y', 'tags': ['t']} | 200 {'name':'x','tags':['t']}
          POST /v1/things/x:copy                  | | 200 {'name':'x'}
          PATCH /v1/things/x?page_size=1          | {'name': 'y', 'colour': 'RED'} | 200 {'name':'things/x','colour':'RED'}
          PUT /v1/things/x/tags?page_size=1       | ['a', 'b'] | 200 {'name':'x','pageSize':1,'tags':['a','b']}
          GET /v1/things/fail                     | | 404 {'code':5,'message':'no café: 100%','details':[{'@type':'type.googleapis.com/google.rpc.ErrorInfo','reason':'GONE'}]}
          GET /v1/things/x:copy                   | | 405 {'code':12,'message':'/v1/things/x:copy takes POST, not GET'}
          GET /v1/things/                         | | 404 {'code':5,'message':'no google.api.http rule matches GET /v1/things/;
          GET /                                   | | 404 {'code':5,'message':'no google.api.http rule matches GET /; any method can be called with POST /pkg.Service/Method, and the dashboard is at /__admin/'}
          GET /v1/docs/pages/x                    | | 400 {'code':3,'message':'the path:
          GET /v1/things/%FF                      | | 400 {'code':3,'message':'the path: this is not UTF-8'}
          GET /any?nmae=x                         | | 400 {'code':3,'message':'parameter nmae: no field `nmae` in Thing; did you mean `name`?'}
          GET /any?page_size=1&pageSize=2         | | 400 {'code':3,'message':'parameter pageSize: this is given twice
          GET /any?name.x=1                       | | 400 {'code':3,'message':'parameter name.x: `name` is not a single message'}
          GET /any?labels=1                       | | 400 {'code':3,'message':'parameter labels: this is a map; write labels[key]=value'}
          GET /any?tags%5B0%5D=1                  | | 400 {'code':3,'message':'parameter tags[0]: this is not a map
          POST /any                               | {'name': 'x'} | 400 {'code':3,'message':'this route takes no body; put the fields in the query'}
          PUT /v1/things/x/tags                   | {} | 400 {'code':3,'message':'request.json:1:1:
          """)
  void requests(String line, String body, String expected) {
    String[] methodAndPath = line.split(" ", 2);

    assertThat(Web.send(methodAndPath[0], methodAndPath[1], body == null ? "" : body).summary())
        .startsWith(expected);
  }

  @Test
  void aParameterNestedWithoutEndIsRefused() {
    assertThat(Web.send("GET", "/any?" + "child.".repeat(9000) + "name=x", "").summary())
        .startsWith("400 ")
        .endsWith("this is nested over 100 levels deep'}");
  }

  @Test
  void streamsAreLinesAndThePathAppliesToEach() {
    Web.Answer answer =
        Web.send("POST", "/v1/things/x:each", "{'big': 1}\r\n\r\n{'big': 2}\n{'big': -3}");

    assertThat(answer.header("content-type")).isEqualTo("application/x-ndjson");
    assertThat(answer.summary())
        .startsWith("200 {'name':'x','big':'1'}\n{'name':'x','big':'2'}\n{'error':{'code':3,");
  }

  @Test
  void httpBodiesTravelAsTheyAre() {
    byte[] picture = {0, -1, '\n', 7};
    Web.Answer upload = Web.send("PUT", "/raw/x", picture, "content-type", "image/png");
    Web.Answer download = Web.send("GET", "/download", "");

    assertThat(upload.body()).isEqualTo(picture);
    assertThat(upload.header("content-type")).isEqualTo("image/png");
    assertThat(download.summary()).isEqualTo("200 a,b,c");
    assertThat(download.header("content-type")).isEqualTo("text/csv");
  }

  @Test
  void checkListsTheRulesThatCannotBeServed(@TempDir Path folder) throws IOException {
    Files.writeString(
        folder.resolve("a.proto"),
        """
        syntax = "proto3";
        import "google/api/annotations.proto";
        message M { string name = 1; repeated string tags = 2; }
        service S {
          rpc Get(M) returns (M) {
            option (google.api.http) = {
              get: "/a/{name}"
              additional_bindings {get: "/a/*"}
              additional_bindings {get: "/b/{name"}
              additional_bindings {get: "/c/**/d/**"}
              additional_bindings {get: "/e/{tags}"}
              additional_bindings {post: "/f" body: "nam"}
            };
          }
        }
        """);

    assertThat(
            Cli.run("check", folder)
                .err()
                .replace("note: a.proto: a google.api.http rule of S/Get is not served: ", ""))
        .isEqualToNormalizingNewlines(
            """
            GET /a/* already leads to S/Get
            "/b/{name" is not a path template such as /v1/{name=shelves/*}:verb
            "/c/**/d/**" has ** twice
            "tags" is repeated, so no path can set it
            no field "nam" in M; did you mean "name"?
            """);
  }
}
