package dev.understudy.stubs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.client.Client;
import dev.understudy.stubs.library.StubLibrary;
import dev.understudy.testing.TestClient;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ExpressionsTest {
  private static final String PROTO =
      """
      syntax = "proto2";
      package cups;
      import "google/protobuf/any.proto";
      import "google/protobuf/duration.proto";
      import "google/protobuf/struct.proto";
      import "google/protobuf/timestamp.proto";
      import "google/protobuf/wrappers.proto";
      service Cups { rpc Order(Wish) returns (Cup); }
      enum Milk { MILK_UNSPECIFIED = 0; MILK_OAT = 1; MILK_SOY = 2; }
      enum CupMilk { CUP_MILK_UNSPECIFIED = 0; CUP_MILK_SOY = 1; CUP_MILK_OAT = 2; }
      message Wish {
        enum Size { ANY = 0; SMALL = 1; LARGE = 2; HUGE = 3; }
        optional Size size = 1; repeated Size extras = 2; map<string, Size> by_name = 3; optional Milk milk = 4;
        optional fixed32 address = 5; optional google.protobuf.Any any = 6; optional google.protobuf.Struct params = 7;
        optional int32 page_size = 8; optional google.protobuf.UInt32Value limit = 9; repeated string words = 10;
        map<string, string> tags = 11; repeated double prices = 12; optional float ratio = 13; optional google.protobuf.Timestamp at = 14;
        repeated uint64 ids = 15; repeated google.protobuf.Duration waits = 16;
      }
      message Cup {
        enum Size { UNKNOWN = 0; LARGE = 1; SMALL = 2; }
        optional Size size = 1; repeated Size sizes = 2; map<string, Size> by_name = 3; optional CupMilk milk = 4;
        optional string text = 5; repeated string labels = 6; optional google.protobuf.StringValue label = 7;
        optional google.protobuf.Struct extra = 8; optional google.protobuf.Value value = 9; optional int32 count = 10;
        optional google.protobuf.Any any = 11; map<string, string> tags = 12; optional Cup inner = 13; optional google.protobuf.Timestamp at = 14;
      }
      """;

  private static final String WISH =
      """
      {size: SMALL, extras: [LARGE, SMALL, LARGE], by_name: {a: SMALL}, milk: MILK_OAT, address: 3232235777,
       any: {'@type': 'x/cups.Wish', address: 4294967295, size: LARGE}, params: {n: 2, half: 0.5, list: [[1], [2]]},
       limit: 5, words: [ccc, a, bb], tags: {'@wire': 'CAE='}, prices: [1.5, 2], ratio: 0.1, at: '2026-03-04T23:06:07Z',
       ids: ['18446744073709551615', 1], waits: ['1s', '2s']}
      """;

  @AutoClose static Stage stage = new Stage(PROTO);

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      request.size | SMALL
      request.extras[0] | LARGE
      request.extras | ["LARGE","SMALL","LARGE"]
      request.by_name | {"a":"SMALL"}
      request.by_name.a | SMALL
      index == 0 ? request.size : Size.HUGE | SMALL
      index == 1 ? request.size : Size.HUGE | HUGE
      request.any.size | LARGE
      request.extras.distinct().sort() | ["SMALL","LARGE"]
      max(request.extras) | LARGE
      request.extras.join('+') | LARGE+SMALL+LARGE
      'is ' + string(request.size) | is SMALL
      int(request.size) | 1
      request.size + 1 | 2
      {request.size: 1} | {"SMALL":1}
      {Size.SMALL: 's', Size.LARGE: 'l'}[request.size] + {1: '!'}[request.size] | s!
      request.size == Size.SMALL && request.size == 1 && request.size < Size.LARGE | true
      Size.LARGE in request.extras && request.extras == [2, 1, 2] | true
      request.?address.orValue(0u) | 3232235777
      request.any.address | 4294967295
      request.ids.map(id, id - 1) | [18446744073709551614,0]
      request.address + 1 == 3232235778 && request.address in [3232235777] | true
      request.limit == 5 && 5 == request.limit | true
      request.?pageSize.orValue(10) + request.?page_size.orValue(10) | 20
      request.params.n + 1 | 3
      1 + request.params.half * 3 % 1 | 1.5
      request.params.list.flatten() | [1,2]
      lists.range(request.params.n) | [0,1]
      request.ratio == 0.1 ? [request.ratio] : [] | [0.1]
      request.words.sortBy(w, size(w))[0] + request.words.sort()[1] | abb
      type(request.any) == Wish && type(request.at) == google.protobuf.Timestamp && type(request.size) == int | true
      Wish{size: request.size, ?address: request.?address} | {"size":"SMALL","address":3232235777}
      metadata['X-Id'] + metadata[?'X-ID'].value() + cel.bind(m, metadata, m['X-id']) | 777
      'X-Id' in metadata | true
      request.at + duration('7d') | 2026-03-11T23:06:07Z
      duration('1h30m') + duration('1d' + '0.5s') | 91800.5s
      [request.prices.sum(), sum([1, 2]), request.waits.sum(), request.prices.filter(p, p > 9.0).sum() + 0.5] | [3.5,3,"3s",0.5]
      [min(request.words), request.ids.max(), avg([1, 2]), request.waits.avg()] | ["a",18446744073709551615,1.5,"1.5s"]
      'N-%05d %s %.2f %x %x %04b %-3s; 100%%'.format([request.params.n, request.size, 1, request.ids[0], 'hi', 5, 'a']) | N-00002 SMALL 1.00 ffffffffffffffff 6869 0101 a  ; 100%
      request.at.format('yyyy-MM-dd') + format(request.at, ' d MMM HH:mm', 'Asia/Tokyo') | 2026-03-04 5 Mar 08:06
      [random(3, 3), random(request.ids[0], request.ids[0]), random(0.5, 0.5)] | [3,18446744073709551615,0.5]
      lists.range(200).map(i, random(-1, 1)).distinct().sort() | [-1,0,1]
      """)
  void asText(String expression, String text) {
    TestClient client =
        stage
            .serve("Order:\n  reply:\n    text: |-\n      <${" + expression + "}>")
            .withHeader("x-id", "7");

    assertThat(client.call("Order", WISH).reply().replace("\\'", "\""))
        .isEqualTo("{'text':'\\u003c" + text + "\\u003e'}");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      size: "${request.size}" | {'size':'SMALL'}
      size: "${request.any.size}" | {'size':'LARGE'}
      size: "${Size.ANY}" | {'size':'UNKNOWN'}
      size: "${int(request.size)}" | {'size':'LARGE'}
      sizes: "${request.extras}" | {'sizes':['LARGE','SMALL','LARGE']}
      by_name: "${request.by_name}" | {'by_name':{'a':'SMALL'}}
      milk: "${request.milk}" | {'milk':'CUP_MILK_OAT'}
      labels: "${request.extras}" | {'labels':['LARGE','SMALL','LARGE']}
      label: "${request.size}" | {'label':'SMALL'}
      count: "${request.size}" | {'count':1}
      value: "${request.extras}" | {'value':['LARGE','SMALL','LARGE']}
      extra: {size: "${request.size}"} | {'extra':{'size':'SMALL'}}
      inner: "${{'size': request.size}}" | {'inner':{'size':'SMALL'}}
      inner: "${Cup{size: request.size}}" | {'inner':{'size':'SMALL'}}
      tags: "${{request.size: request.milk}}" | {'tags':{'SMALL':'MILK_OAT'}}
      any: "${{'@type': 'cups.Cup', 'size': request.size}}" | {'any':{'@type':'type.googleapis.com/cups.Cup','size':'SMALL'}}
      count: "${request.page_size}" | {}
      extra: "${request.tags}" | {'extra':{'@wire':'CAE\\u003d'}}
      value: "${[request.tags]}" | {'value':[{'@wire':'CAE\\u003d'}]}
      extra: {a: "${request.tags}"} | {'extra':{'a':{'@wire':'CAE\\u003d'}}}
      extra: {"${request.tags.map(k, k)[0]}": CAEA} | {'extra':{'@wire':'CAEA'}}
      """)
  void intoAField(String field, String reply) {
    assertThat(stage.serve("Order: {reply: {" + field + "}}").call("Order", WISH).reply())
        .isEqualTo(reply);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      size: "${index == 0 ? Size.HUGE : request.size}" | cups.Cup.Size has no value HUGE, as cups.Wish.Size has; choose one with ?:, or copy the number with int()
      inner: "${request.tags}" | no field "@wire" in Cup
      text: "${metadata['X-Id']}" | the key "X-Id" is missing; for a default, write [?'X-Id'].orValue(...)
      text: "${request.params.nope}" | the key "nope" is missing; for a default
      text: "${request.words[3]}" | out of bounds: 3; for a default, write [?index].orValue(...)
      text: "${request.any.nope}" | no field "nope" in cups.Wish
      text: "${request.params.n.x}" | "x" is read from a value that has no fields
      text: "${request.params.list + 1}" | "+" does not take these values
      text: "${min(request.words.filter(w, false))}" | an empty list has no min
      text: "${request.ids.sum()}" | 18446744073709551616 is out of range for uint
      text: "${'%d'.format([request.params.half])}" | %d takes a whole number, not 0.5
      text: "${duration(request.words[0])}" | "ccc" is no length of time
      """)
  void aFailureOnACallNamesItsCause(String field, String cause) {
    assertThat(stage.serve("Order: {reply: {" + field + "}}").call("Order", WISH).error())
        .startsWith("INTERNAL: stubs.yaml:1:")
        .contains(cause);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      text: "${now() + duration('1w')}" | "1w" is no length of time; write one such as 150ms, 1h30m or 7d
      text: "${request.at > timestamp('soon')}" | soon
      text: "${request.page_size + int('x')}" | For input string: "x"
      text: "${request.page_size / 0}" | division by zero
      text: "${request.words[0].matches('(')}" | bad regular expression
      text: "${request.at.getHours('Mars/Base')}" | no time zone "Mars/Base"
      text: "${request.at.format('%Y-%m-%d')}" | write a time's pattern with Java's letters
      text: "${request.at.format('YYYY-MM-DD')}" | write a time's pattern with Java's letters
      text: "${'%d %d'.format([request.address])}" | the format takes 2 values, but is given 1
      text: "${'%d'.format([request.words[0]])}" | expected a number for %d, but got a string
      text: "${'%99999d'.format(request.ids)}" | with a width of up to 999
      text: "${random(6, 1)}" | runs backwards
      text: "${request.words.sum()}" | sum takes numbers or durations, not list(string)
      text: "${request.size == 'SMALL'}" | compare an enum with Type.VALUE
      text: "${'SMALL' in request.extras}" | compare an enum with Type.VALUE
      text: "${math.random()}" | no function "math.random"; did you mean "random"? There are math.abs,
      text: "${request.words.summ()}" | no function "summ"; did you mean "sum"? There are all, avg,
      text: "${now}" | write now(...)
      text: "${fake('email')}" | add dev.understudy:understudy-fakes
      size: "${request.milk}" | an enum goes by its name, and cups.Cup.Size has none of cups.Milk's
      count: "${3000000000}" | must be from -2147483648 to 2147483647
      at: 1700000000 | or {seconds: 1700000000}
      """)
  void whatCanOnlyFailIsRefusedAtLoad(String field, String cause) {
    assertThat(stage.problems("Order: {reply: {" + field + "}}"))
        .singleElement()
        .asString()
        .startsWith("1:")
        .contains(cause);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "request.params.yes",
        "request.params['yes']",
        "request.?params.?yes.orValue(false)",
        "index == 0 ? request.params.yes : false"
      })
  void aConditionMayBeABoolOfAStruct(String condition) {
    TestClient client = stage.serve("Order: [{if: \"" + condition + "\", reply: {count: 1}}, {}]");

    assertThat(client.call("Order", "{params: {yes: true}}").reply()).isEqualTo("{'count':1}");
    assertThat(client.call("Order", "{params: {yes: false}}").reply()).isEqualTo("{}");
  }

  @Test
  void aWholeFloatIsExact() {
    assertThat(
            stage
                .serve("Order: {reply: {text: '${int(request.ratio)}'}}")
                .call("Order", "{ratio: 2147483648}")
                .reply())
        .isEqualTo("{'text':'2147483648'}");
  }

  @Test
  void anExtensionIsReadLikeAnyField() {
    try (Stage extended =
        new Stage(
            """
        syntax = "proto2"; package net; service Net { rpc Show(Host) returns (Host); }
        message Host { optional string text = 1; extensions 9; } extend Host { optional uint32 mask = 9; }
        """)) {
      extended.serve("Show: {reply: {text: '${proto.getExt(request, net.mask)}'}}");

      try (Client client = Client.over(extended.client.channel(), extended.schema)) {
        assertThat(client.call("Show", "{'[net.mask]': 4294967040}").join().json())
            .contains("4294967040");
      }
    }
  }

  @Test
  void aSeedGovernsRandomValues() {
    String stub = "Order: {reply: {text: '${random(0, 1000000000)} ${uuid()}'}}";
    Function<StubLibrary, List<String>> run =
        library -> {
          TestClient client = stage.serve(library, stub);
          return List.of(client.call("Order", "{}").reply(), client.call("Order", "{}").reply());
        };

    assertThat(run.apply(new StubLibrary(5)))
        .doesNotHaveDuplicates()
        .isEqualTo(run.apply(new StubLibrary(5)))
        .isNotEqualTo(run.apply(new StubLibrary(6)));
    assertThat(run.apply(new StubLibrary())).isNotEqualTo(run.apply(new StubLibrary()));
  }
}
