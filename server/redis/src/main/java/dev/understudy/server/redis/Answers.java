package dev.understudy.server.redis;

import com.google.common.base.Strings;
import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import dev.understudy.call.Payload;
import dev.understudy.engine.Engine;
import dev.understudy.journal.CallCodec;
import dev.understudy.schema.Schema;
import dev.understudy.stubs.control.LocalControl;
import io.grpc.Status;
import java.util.stream.Stream;

/** This replica's side of each {@link Question}. */
record Answers(Engine engine, LocalControl local, SharedEdits edits, SharedJournal journal) {
  PeerMessage to(PeerMessage question) {
    return switch (Question.valueOf(question.text(0))) {
      case REFRESH -> done(edits::refresh);
      case SAVE_USES -> done(() -> edits.saveUses(true));
      case CALLS -> journal.remainder(question.textOrAll(1), question.textOrAll(2));
      case OPEN_CALLS -> PeerMessage.of(CallCodec.encode(local.openCalls(), false));
      case CLEAR_CALLS -> journal.afterFlush(() -> local.clearCalls(question.textOrAll(1)));
      case STREAMS ->
          PeerMessage.of(
              local.streams(null, null).stream()
                  .flatMap(held -> Stream.of(Long.toString(held.id()), held.method(), held.scope()))
                  .toArray());
      case PUSH -> push(question.number(1), question.text(2), question.bytes(3));
      case CLOSE_STREAM -> {
        Status status =
            Status.fromCodeValue((int) question.number(2))
                .withDescription(Strings.emptyToNull(question.text(3)));
        yield local.closeStream(question.number(1), status) ? PeerMessage.of("") : PeerMessage.NONE;
      }
      case END_STREAMS -> done(() -> edits.rewind(question.textOrAll(1)));
    };
  }

  private PeerMessage push(long stream, String typeName, ByteString bytes) {
    Schema schema = engine.routes().schema();
    Descriptor type = schema.findMessage(typeName);
    try {
      return type != null
              && local.push(stream, Payload.encoded(bytes.toByteArray(), type, schema).message())
          ? PeerMessage.of("")
          : PeerMessage.NONE;
    } catch (IllegalStateException e) {
      return PeerMessage.of(String.valueOf(e.getMessage()));
    }
  }

  private static PeerMessage done(Runnable work) {
    work.run();
    return PeerMessage.NONE;
  }
}
