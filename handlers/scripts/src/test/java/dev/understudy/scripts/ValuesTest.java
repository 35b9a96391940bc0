package dev.understudy.scripts;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.InvalidProtocolBufferException;
import dev.understudy.schema.SchemaLoader;
import dev.understudy.testing.Outcome;
import dev.understudy.testing.TestClient;
import io.grpc.Status;
import java.io.IOException;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ValuesTest {
  @AutoClose private static final Lab LAB = new Lab();

  @BeforeAll
  static void serve() {
    LAB.serve(
        """
        const describe = (v) => typeof v === "bigint" ? `${v}n` : v instanceof Uint8Array ? `bytes ${v}`
          : typeof v === "number" ? String(v) : String(JSON.stringify(v)).replaceAll('"', "'");
        export default {
          Echo: (request) => request,
          Show: (r, call) => ({ text: describe(eval(call.metadata.code)) }),
          Make: ({ text }) => eval(`(${text})`),
          Clock: (time) => new Date(Date.parse(time) + 1000),
        };
        """);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          {} | [r.display_name, r.small, r.big, r.flag, r.colour, r.numbers, r.by_name] | ['',0,0,false,'COLOUR_UNSPECIFIED',[],{}]
          {} | r.data | bytes
          {} | [r.maybe, r.child, r.word, r.note, r.at, r.wrapped].every((v) => v === undefined) | true
          {maybe: 0, word: ''} | [r.maybe, r.word] | [0,'']
          {display_name: a} | [r.display_name, r.displayName] | ['a','a']
          {display_name: a} | (r.displayName = "b", r.display_name) | 'b'
          {} | Object.keys(r).slice(0, 3) | ['display_name','small','unsigned']
          {} | { const keys = []; for (const k in r) keys.push(k); keys.includes("displayName") } | false
          {unsigned: 4294967295} | r.unsigned | 4294967295
          {big: '9007199254740991'} | r.big | 9007199254740991
          {big: '9007199254740992'} | r.big | 9007199254740992n
          {big: '-9223372036854775808'} | r.big | -9223372036854775808n
          {huge: '18446744073709551615'} | r.huge | 18446744073709551615n
          {wrapped: '9007199254740993'} | r.wrapped | 9007199254740993n
          {single: 0.1} | r.single | 0.1
          {precise: NaN} | r.precise | NaN
          {data: 'AP8='} | r.data | bytes 0,255
          {data: 'AP8='} | (r.data[0] = 7, r.data.slice(0, 1)) | bytes 7
          {colour: RED} | r.colour | 'RED'
          {colour: 7} | r.colour | 7
          {notes: [{count: 1}]} | Array.isArray(r.notes) && r.notes.map((n) => n.count) | [1]
          {by_name: {__proto__: {count: 1}}} | Object.keys(r.byName) | ['__proto__']
          {by_number: {'9007199254740993': a}} | r.byNumber | {'9007199254740993':'a'}
          {at: '2026-01-02T03:04:05.5Z', length: '1.5s', mask: 'a.b,c'} | [r.at, r.length, r.mask] | ['2026-01-02T03:04:05.500Z','1.500s','a.b,c']
          {struct: {a: [1, null, true, '2']}, value: null} | [r.struct, r.value] | [{'a':[1,null,true,'2']},null]
          {any: {'@type': 'x/lab.Note', text: a}} | r.any | {'@type':'x/lab.Note','text':'a','count':0}
          """)
  void aRequestIsAPlainObject(String request, String code, String shown) {
    assertThat(Lab.text(LAB.client.withHeader("code", code).call("Show", request)).strip())
        .isEqualTo(shown);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          { displayName: "a" } | {'display_name':'a'}
          { display_name: "a", displayName: "b" } | {'display_name':'b'}
          { child: { ...{ display_name: "a" }, displayName: "b" } } | {'child':{'display_name':'b'}}
          { child: undefined, maybe: null, small: undefined } | {}
          { maybe: 0 } | {'maybe':0}
          { big: 2n ** 63n - 1n, huge: 2n ** 64n - 1n, small: 5n } | {'small':5,'big':'9223372036854775807','huge':'18446744073709551615'}
          { big: "9007199254740993" } | {'big':'9007199254740993'}
          { big: 1e15, precise: 1e21 } | {'big':'1000000000000000','precise':1.0E21}
          { small: -0, single: -Infinity, precise: NaN } | {'single':'-Infinity','precise':'NaN'}
          { data: Uint8Array.of(9, 1, 2, 9).subarray(1, 3) } | {'data':'AQI='}
          { data: Uint8Array.of(1, 2).buffer } | {'data':'AQI='}
          { data: "AQI=" } | {'data':'AQI='}
          { colour: "RED", child: { colour: 1 } } | {'colour':'RED','child':{'colour':'RED'}}
          { numbers: new Set([1, 2n]), notes: new Map([[1, { count: 1 }]]).values() } | {'numbers':['1','2'],'notes':[{'count':1}]}
          { byNumber: new Map([[5n, "a"]]), byFlag: { true: "AQI=" } } | {'by_number':{'5':'a'},'by_flag':{'true':'AQI='}}
          { at: new Date(1500), length: "2s" } | {'at':'1970-01-01T00:00:01.500Z','length':'2s'}
          { struct: { a: [1, null], b: "2" }, value: null, wrapped: 0 } | {'struct':{'a':[1.0,null],'b':'2'},'value':null,'wrapped':'0'}
          { any: { "@type": "x/lab.Note", count: 1 } } | {'any':{'@type':'x/lab.Note','count':1}}
          new (class { small = 1; method() {} })() | {'small':1}
          Object.assign(Object.create(null), { small: 1 }) | {'small':1}
          { constructor: "a" } | {'constructor':'a'}
          """)
  void aReplyTakesEveryUsualForm(String code, String reply) {
    assertThat(LAB.client.call("Make", Lab.note(code)).reply()).isEqualTo(reply);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          { child: { notes: [{}, { count: "x" }] } } | count
          { big: 2n ** 63n } | big
          { huge: -1 } | huge
          { colour: "PINK" } | PINK
          { word: "", note: {} } | choice
          { at: new Date(NaN) } | "at" is an invalid Date
          { small: new Date(0) } | small
          """)
  void aValueThatDoesNotFitIsNamed(String code, String words) {
    assertThat(LAB.client.call("Make", Lab.note(code)).error())
        .startsWith("INTERNAL")
        .contains(words);
  }

  @Test
  void aWellKnownTypeMayBeTheWholeMessage() {
    assertThat(LAB.client.call("Clock", "'2026-01-02T03:04:05Z'").reply())
        .isEqualTo("'2026-01-02T03:04:06Z'");
  }

  @Test
  void everyMessageSurvivesTheRoundTrip() throws InvalidProtocolBufferException {
    Descriptor type = Lab.SCHEMA.findMessage("lab.All");
    Random random = new Random(4);
    for (int i = 0; i < 200; i++) {
      DynamicMessage request = randomMessage(type, random, 2);

      Outcome outcome = LAB.client.open("Echo").sendBytes(request.toByteArray()).finish();

      assertThat(outcome.code()).as(outcome.error()).isEqualTo(Status.Code.OK);
      assertThat(DynamicMessage.parseFrom(type, outcome.replyBytes().get(0))).isEqualTo(request);
    }
  }

  private static DynamicMessage randomMessage(Descriptor type, Random random, int depth) {
    DynamicMessage.Builder message = DynamicMessage.newBuilder(type);
    for (FieldDescriptor field : type.getFields()) {
      boolean nested = field.getJavaType() == FieldDescriptor.JavaType.MESSAGE;
      boolean skipped =
          random.nextBoolean()
              || (nested
                  && (depth <= 0 || field.getMessageType().getFullName().startsWith("google")));
      if (skipped && !type.getOptions().getMapEntry()) {
        continue;
      }
      Object value =
          switch (field.getJavaType()) {
            case INT -> random.nextInt() >> random.nextInt(32);
            case LONG -> random.nextLong() >> random.nextInt(64);
            case FLOAT -> Float.intBitsToFloat(random.nextInt());
            case DOUBLE -> Double.longBitsToDouble(random.nextLong());
            case BOOLEAN -> random.nextBoolean();
            case STRING -> List.of("", "null", "1", "\0\"é😀", "__proto__").get(random.nextInt(5));
            case BYTE_STRING -> ByteString.copyFromUtf8("é" + random.nextInt());
            case ENUM -> field.getEnumType().findValueByNumberCreatingIfUnknown(random.nextInt(3));
            case MESSAGE -> randomMessage(field.getMessageType(), random, depth - 1);
          };
      message.setField(field, field.isRepeated() ? List.of(value) : value);
    }
    try {
      return DynamicMessage.parseFrom(type, message.build().toByteString());
    } catch (InvalidProtocolBufferException e) {
      throw new AssertionError(e);
    }
  }

  @Test
  void proto2HasDefaultsGroupsAndExtensions() throws IOException {
    try (Lab old = new Lab()) {
      old.schema =
          new SchemaLoader()
              .text(
                  "old.proto",
                  """
                  syntax = "proto2";
                  service Old { rpc Echo(M) returns (M); }
                  message M { required int32 id = 1; optional group G = 2 { optional int32 n = 3; } extensions 10 to 20; }
                  extend M { optional int32 extra = 10; }
                  """)
              .load();
      TestClient client =
          old.serve(
              "export default { Echo: (m) => (m.id ? { ...m, id: m['[extra]'] + m.g.n } : {}) };");

      Outcome outcome =
          client.open("Echo").sendBytes(new byte[] {8, 1, 19, 24, 2, 20, 80, 3}).finish();

      assertThat(outcome.replyBytes().get(0).toByteArray())
          .containsExactly(8, 5, 19, 24, 2, 20, 80, 3);
      assertThat(client.call("Echo", "{id: 0}").error()).startsWith("INTERNAL").contains("id");
    }
  }
}
