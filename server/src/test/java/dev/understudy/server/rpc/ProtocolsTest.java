package dev.understudy.server.rpc;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.call.Call;
import dev.understudy.call.MetadataValues;
import dev.understudy.journal.RecordedCall;
import dev.understudy.testing.Command;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.Socket;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What gRPC-Web and Connect put on the wire, and how they take requests that break their rules. */
class ProtocolsTest {
  private static final String ONE = "/web.Echo/One";
  private static final String TYPE = "content-type";
  private static final byte[] NOTE = {10, 2, 'h', 'i'};

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          POST | One    | {'id': 7}      |                             | 200 {'id':'7'}
          POST | One    | ""             |                             | 200 {}
          POST | One    | {'id': 'x'}    |                             | 400 {'code':'invalid_argument','message':'request.json:1:8:
          POST | One    | {'id':         |                             | 400 {'code':'invalid_argument','message':'request.json:1:
          POST | One    | {'text':'fail'}|                             | 404 {'code':'not_found','message':'no café: 100%','details':[{'type':'google.rpc.ErrorInfo','value':'CgRHT05F','debug':{'reason':'GONE'}}]}
          POST | One    | {'text':'hang'}| connect-timeout-ms=30       | 504 {'code':'deadline_exceeded'
          POST | One    | {'text':'hang'}| grpc-timeout=30m            | 504 {'code':'deadline_exceeded'
          POST | One    | {}             | connect-timeout-ms=0        | 504 {'code':'deadline_exceeded'
          POST | One    | {}             | connect-timeout-ms=9999999999 | 200 {}
          POST | One    | {}             | connect-timeout-ms=-1       | 400 {'code':'invalid_argument','message':'connect-timeout-ms is `-1`; use up to 10 digits'}
          POST | One    | {}             | grpc-timeout=5s             | 400 {'code':'invalid_argument','message':'grpc-timeout is `5s`
          POST | One    | {}             | connect-protocol-version=2  | 400 {'code':'invalid_argument','message':'connect-protocol-version is `2`; use 1'}
          POST | One    | {}             | x-key-bin=!                 | 400 {'code':'invalid_argument','message':'the value of `x-key-bin` is not base64
          POST | One    | {}             | x-odd!name=1                | 200 {}
          POST | One    | {}             | content-encoding=br         | 501 {'code':'unimplemented','message':'no compression `br`; use gzip, deflate or identity'}
          POST | One    | {}             | content-encoding=gzip       | 400 {'code':'invalid_argument','message':'the request is not valid gzip'}
          POST | One    | {}             | content-type=Application/JSON; charset=utf-8 | 200 {}
          POST | One    | {}             | content-type=application/xml | 415 {'code':'unknown','message':'cannot read `application/xml`; use application/json or application/proto'}
          POST | One    | {}             | content-type=application/connect+json | 415 {'code':'unknown','message':'web.Echo/One is unary
          POST | Many   | {}             | connect-protocol-version=1  | 415 {'code':'unknown','message':'web.Echo/Many streams
          POST | Many   | {'text':'refuse'} |                          | 403 {'code':7}
          POST | Change | {}             |                             | 501 {'code':'unimplemented'
          POST | Onee   | {}             |                             | 404 {'code':'unimplemented'
          PUT  | One    | {}             |                             | 405
          GET  | Change | ""             |                             | 405
          GET  | One?encoding=json&message=%7B%22id%22:1%7D | "" |      | 200 {'id':'1'}
          GET  | One?base64=1&message=!  | "" |                         | 400 {'code':'invalid_argument','message':'the message is not URL-safe base64
          GET  | One?id=1                | "" |                         | 400 {'code':'invalid_argument','message':'give the request as ?encoding=json
          GET  | One?encoding=xml        | "" |                         | 415
          """)
  void unaryConnect(String verb, String method, String body, String header, String expected) {
    String[] headers = header == null ? new String[0] : header.split("=", 2);

    assertThat(Web.send(verb, "/web.Echo/" + method, body, headers).summary()).startsWith(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          00000000050a   | 3  | the body ends in the middle of a message
          000000         | 3  | the body ends in the middle of a message
          7b7d           | 3  | a message begins with the flags 123
          00ffffffff     | 8  | the request is over the limit of 1048576 bytes
          0100000001ff   | 13 | a message is compressed, but no header says how
          0000000001ff   | 13 | the request is not a valid web.Note
          ''             | 12 | web.Echo/One takes one request, but the client sent none
          00000000000000000000 | 12 | web.Echo/One takes one request, but the client sent more
          """)
  void brokenEnvelopes(String hex, int code, String message) {
    Web.Answer answer =
        Web.send("POST", ONE, HexFormat.of().parseHex(hex), TYPE, "application/grpc-web");

    assertThat(answer.status()).isEqualTo(200);
    assertThat(answer.text()).contains("grpc-status:" + code + "\r\ngrpc-message:" + message);
  }

  @Test
  void textMayComeInPaddedPiecesOfAnySize() {
    byte[] request = Web.envelope(0, NOTE);
    Base64.Encoder base64 = Base64.getEncoder();
    byte[] trailers = "grpc-status:0\r\nx-tail:t\r\nx-tail-bin:AP8\r\n".getBytes(UTF_8);

    for (int cut = 0; cut <= request.length; cut++) {
      String text =
          base64.encodeToString(Arrays.copyOf(request, cut))
              + base64.encodeToString(Arrays.copyOfRange(request, cut, request.length));
      assertThat(Web.send("POST", ONE, text, TYPE, "application/grpc-web-text").text())
          .isEqualTo(
              base64.encodeToString(request) + base64.encodeToString(Web.envelope(0x80, trailers)));
    }
  }

  @Test
  void theLimitHoldsOnceDecompressedAndIsExact() throws IOException {
    String fits = "{\"id\": 1}" + " ".repeat(Web.MAX_MESSAGE_SIZE - 9);
    byte[] tooLarge = Web.gzip((fits + " ").getBytes(UTF_8));

    assertThat(Web.send("POST", ONE, fits).summary()).isEqualTo("200 {'id':'1'}");
    assertThat(Web.send("POST", ONE, fits + " ").status()).isEqualTo(429);
    assertThat(Web.send("POST", "/web.Echo/Gather", fits + " \n").status()).isEqualTo(429);
    assertThat(
            Web.send("POST", ONE, Web.gzip(fits.getBytes(UTF_8)), "content-encoding", "gzip")
                .status())
        .isEqualTo(200);
    assertThat(Web.send("POST", ONE, tooLarge, "content-encoding", "gzip").summary())
        .startsWith("429 ")
        .contains("once decompressed, is over the limit of 1048576 bytes");
    assertThat(
            Web.send(
                    "POST",
                    ONE,
                    Web.envelope(1, tooLarge),
                    TYPE,
                    "application/grpc-web+json",
                    "grpc-encoding",
                    "gzip")
                .text())
        .contains("grpc-status:8");
  }

  @Test
  void aStreamOfIndentedJsonIsToldToUseLines() {
    assertThat(Web.send("POST", "/web.Echo/Gather", "{\n  'id': 1\n}").summary())
        .startsWith("400")
        .contains("each message on one line");
  }

  @Test
  void aScopeHasItsOwnCountsAndJournal() {
    String once = "{'text': 'once'}";

    assertThat(
            Stream.of("a", "a", "b")
                .map(scope -> Web.send("POST", ONE, once, Call.SCOPE_HEADER, scope).summary()))
        .containsExactly("200 {'text':'first'}", "200 {'text':'once'}", "200 {'text':'first'}");
    Web.send(
        "POST", ONE, Web.envelope(0, NOTE), TYPE, "application/grpc-web", Call.SCOPE_HEADER, "b");
    Web.send("GET", "/any", "", Call.SCOPE_HEADER, "b");
    Web.send("POST", "/web.Echo/Many", once, Call.SCOPE_HEADER, "b");
    List<RecordedCall> calls = Web.SERVER.engine().journal().read("b", null).calls();
    assertThat(calls)
        .extracting(RecordedCall::protocol)
        .containsExactly("connect", "grpc-web", "rest", "json-lines");
    assertThat(MetadataValues.toMap(calls.get(1).metadata()))
        .containsOnlyKeys(TYPE, "user-agent", Call.SCOPE_HEADER);
  }

  /** Of curl's exit codes, 18 is a body cut short, and 92 a stream that was reset. */
  @ParameterizedTest
  @CsvSource({
    "--http1.1, One, reset, 18, ''",
    "--http1.1, Many, reset, 18, before",
    "--http1.1, One, disconnect, 18, ''",
    "--http2-prior-knowledge, One, reset, 92, ''",
    "--http2-prior-knowledge, One, disconnect, 18, ''",
    "--http1.1, One, corrupt, 0, corrupt",
  })
  void faults(String version, String method, String fault, int exitCode, String received) {
    Command curl =
        Web.curl(version, Web.URL + "/web.Echo/" + method, "-d", "{\"text\":\"" + fault + "\"}");

    assertThat(curl.exitCode()).as(curl.err()).isEqualTo(exitCode);
    assertThat(curl.out().replaceAll("text|\\W", "")).isEqualTo(received);
  }

  @ParameterizedTest
  @CsvSource({
    "http://localhost:5173, true",
    "https://app.localhost, true",
    "http://127.0.0.1:3000, true",
    "http://[::1]:3000, true",
    "https://app.example.com, true",
    "http://app.example.com, false",
    "https://app.example.com.other.test, false",
    "http://localhost.other.test, false",
    "http://127.0.0.1.other.test, false",
    "null, false",
  })
  void onlyAllowedOriginsReachAHandler(String origin, boolean allowed) {
    Web.Answer answer = Web.send("POST", ONE, "{}", "origin", origin, Call.SCOPE_HEADER, origin);

    assertThat(answer.status()).isEqualTo(allowed ? 200 : 403);
    assertThat(answer.header("access-control-allow-origin")).isEqualTo(allowed ? origin : null);
    assertThat(Web.SERVER.engine().journal().read(origin, null).calls()).hasSize(allowed ? 1 : 0);
  }

  @Test
  void pipelinedRequestsAreAnsweredInOrder() throws IOException {
    String answers =
        Web.raw(
            "POST /web.Echo/Many HTTP/1.1\r\ncontent-length: 15\r\n\r\n{\"text\":\"slow\"}"
                + "POST /nowhere HTTP/1.1\r\ncontent-length: 2\r\n\r\n{}"
                + "HEAD /healthz HTTP/1.1\r\n\r\n"
                + "GET http://localhost/v1/things/x HTTP/1.0\r\n\r\n");

    assertThat(answers)
        .containsSubsequence("first", "last", "404 Not Found", "200 OK", "200 OK")
        .doesNotContain("ok\n")
        .endsWith("{\"name\":\"x\"}");
  }

  @Test
  void aBodyIsInvitedOnlyIfItCanBeTaken() throws IOException {
    String head = "POST /web.Echo/One HTTP/1.1\r\nexpect: 100-continue\r\ncontent-length: ";

    assertThat(firstLine(head + "2\r\n\r\n")).isEqualTo("HTTP/1.1 100 Continue");
    assertThat(firstLine(head + "2000000\r\n\r\n")).isEqualTo("HTTP/1.1 429 Too Many Requests");
  }

  @Test
  void malformedAndOversizedHeadsAreRefused() throws IOException {
    String filler = "x".repeat(70_000);

    assertThat(firstLine("what is this\r\n\r\n")).startsWith("HTTP/1.1 400");
    assertThat(firstLine("GET /" + filler + " HTTP/1.1\r\n\r\n")).startsWith("HTTP/1.1 414");
    assertThat(firstLine("GET / HTTP/1.1\r\na: " + filler + "\r\n\r\n")).startsWith("HTTP/1.1 431");
    assertThat(Web.send("GET", "/healthz", "", "a", "x".repeat(60_000)).status()).isEqualTo(200);
  }

  private static String firstLine(String request) throws IOException {
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), Web.PORT)) {
      socket.getOutputStream().write(request.getBytes(UTF_8));
      return new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8)).readLine();
    }
  }
}
