package dev.understudy.fakes;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import build.buf.validate.Violation;
import com.google.protobuf.Message;
import dev.understudy.fakes.internal.rules.Checker;
import dev.understudy.input.Problems;
import dev.understudy.message.Messages;
import io.grpc.Status;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Rules must see an unsigned value from 2^31 as it is. */
class UnsignedRulesTest {
  @AutoClose
  private static final Stage STAGE =
      new Stage(
          Stage.text(
              """
      syntax = "proto3";
      import "buf/validate/validate.proto";
      import "google/protobuf/wrappers.proto";
      service Net { rpc Check(Range) returns (Done); }
      message Done {}
      enum Kind { NONE = 0; }
      message Range {
        option (buf.validate.message).cel = {id: "order" expression: "this.low <= this.high"};
        option (buf.validate.message).cel = {id: "within" expression: "this.ids.all(id, id >= this.low) && (!has(this.limit) || this.limit >= this.low)"};
        option (buf.validate.message).cel = {id: "mapped" expression: "!(4294967295u in this.by_id) || this.by_id[4294967295u] == 4294967294u"};
        uint32 low = 1;
        fixed32 high = 2;
        repeated uint64 ids = 3;
        google.protobuf.UInt32Value limit = 4;
        map<uint32, uint32> by_id = 5 [(buf.validate.field).map.keys.cel = {id: "key" expression: "this != 4000000000u"}];
        optional uint32 own = 6 [(buf.validate.field).cel = {id: "own" expression: "this < 4000000000u"}, (buf.validate.field).uint32.gt = 3000000000];
        repeated fixed32 each = 7 [(buf.validate.field).repeated = {unique: true, max_items: 2, items: {cel: {id: "each" expression: "this < 4000000000u"}, fixed32: {gt: 3000000000}}}];
        Range inner = 8;
        string name = 9 [(buf.validate.field).string.max_len = 1];
        google.protobuf.UInt32Value boxed = 11 [(buf.validate.field).uint32 = {in: [4000000000]}];
                map<fixed32, uint32> ranged = 12 [(buf.validate.field).map = {max_pairs: 1, keys: {fixed32: {gt: 3000000000}}, values: {uint32: {lt: 4000000000}}}];
                repeated uint32 sparse = 13 [(buf.validate.field).repeated.items = {ignore: IGNORE_IF_ZERO_VALUE, uint32: {gt: 5}}];
                map<string, uint32> small = 14 [(buf.validate.field).map.values.uint32.lte = 100];
                map<string, uint64> large = 15 [(buf.validate.field).map.values.uint64.gt = 0];
                Kind kind = 10 [(buf.validate.field).enum.defined_only = true];
      }
      """));

  private static final Checker CHECKER = new Checker(STAGE.schema);

  @BeforeAll
  static void serve() {
    STAGE.serve(
        routes ->
            routes
                .intercept(new Validation(STAGE.schema, new Problems()))
                .fallback(new FakeData(1).responder(STAGE.schema)));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      {low: 1, high: 3232235777, ids: ['18446744073709551615'], limit: 4294967295} | ``
      {by_id: {4294967295: 4294967294}, own: 3500000000, each: [3500000000]} | ``
      {low: 3232235777, high: 1} | order
      {low: 3232235777, high: 3232235777, ids: [5]} | within
      {low: 3232235777, high: 3232235777, limit: 5} | within
      {by_id: {4294967295: 1}} | mapped
      {by_id: {4000000000: 1}} | by_id=key:TYPE_MESSAGE
      {own: 4000000000} | own=own:TYPE_UINT32
      {own: 2500000000} | own=uint32.gt:TYPE_UINT32
      {each: [4000000000]} | each=each:TYPE_FIXED32
      {each: [3500000000, 3500000000]} | each=repeated.unique:TYPE_FIXED32
      {each: [2500000000]} | each=fixed32.gt:TYPE_FIXED32
      {inner: {low: 3232235777}} | inner=order:TYPE_MESSAGE
      {name: ab, kind: 7} | name=string.max_len:TYPE_STRING kind=enum.defined_only:TYPE_ENUM
      """)
  void eachBreachIsFoundOnce(String request, String breaches) {
    Message message = new Messages(STAGE.schema).from(request, STAGE.schema.message("Range"));

    assertThat(
            CHECKER.check(message).stream()
                .map(
                    breach ->
                        breach.path().isEmpty()
                            ? breach.rule()
                            : breach.path().replaceAll("\\[.*", "")
                                + "="
                                + breach.rule()
                                + ":"
                                + ((Violation) breach.violation())
                                    .getField()
                                    .getElements(0)
                                    .getFieldType())
                .collect(joining(" ")))
        .isEqualTo(breaches);
    assertThat(STAGE.client.open("Check").sendBytes(message.toByteArray()).finish().code())
        .isEqualTo(breaches.isEmpty() ? Status.Code.OK : Status.Code.INVALID_ARGUMENT);
  }
}
