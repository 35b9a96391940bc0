package dev.understudy.imports.gripmock;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.DynamicMessage;
import dev.understudy.call.MetadataValues;
import dev.understudy.call.Payload;
import dev.understudy.document.Documents;
import dev.understudy.document.Node;
import dev.understudy.document.Nodes;
import dev.understudy.imports.common.AnswerParts;
import dev.understudy.imports.go.GoTemplate;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Position;
import dev.understudy.message.MessageReader;
import dev.understudy.message.WellKnownTypes;
import dev.understudy.stubs.internal.match.Effort;
import dev.understudy.stubs.internal.template.Bindings;
import dev.understudy.stubs.internal.template.Template;
import dev.understudy.stubs.model.StubAnswer;
import dev.understudy.stubs.reading.Dialect;
import io.grpc.Metadata;
import io.grpc.Status;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Turns a stub's plays and effects into our answers. */
final class GripAnswers {
  /** See {@link GripMockStore#apply}. */
  interface Effects {
    void apply(Supplier<List<Node>> effects, String session, Position place);
  }

  final GripTemplates templates;

  private final GripStub stub;
  private final Dialect.Surroundings where;
  private final Effects store;
  private final List<Template<Node>> effects = new ArrayList<>();

  GripAnswers(GripConditions conditions, Dialect.Surroundings where, Effects store) {
    this.stub = conditions.stub;
    this.where = where;
    this.store = store;
    templates = new GripTemplates(conditions, where);
    for (Node effect : stub.effects()) {
      GripMockStore.checkEffect(effect);
      effects.add(templates.of(effect, 0, rendered -> rendered));
    }
  }

  StubAnswer of(GripPlay play) {
    List<StubAnswer.Step> steps =
        play.beats().stream()
            .map(
                beat ->
                    AnswerParts.step(
                        delay(beat.delay(), beat.index()),
                        beat.message() == null ? null : reply(beat.message(), beat.index())))
            .toList();
    return new StubAnswer(
        play.isFirst() ? metadata("headers") : List.of(),
        metadata("trailers"),
        delay(play.delay(), 0),
        false,
        false,
        effects.isEmpty()
            ? new StubAnswer.Written(steps)
            : (method, call) -> Effort.timed(() -> withEffects(steps, call)),
        ending(play.failure()));
  }

  private List<StubAnswer.Step> withEffects(List<StubAnswer.Step> steps, Bindings call) {
    Template<Payload> only = steps.size() == 1 ? steps.get(0).reply() : null;
    // A reply that cannot be made must leave the stubs as they were.
    List<StubAnswer.Step> ready =
        only == null
            ? steps
            : List.of(
                AnswerParts.step(steps.get(0).delay(), new Template.Constant<>(only.render(call))));
    store.apply(
        () -> effects.stream().map(effect -> effect.render(call)).toList(),
        stub.session().isEmpty() ? where.scope() : stub.session(),
        stub.written().position());
    return ready;
  }

  private @Nullable Template<Duration> delay(@Nullable Node written, int index) {
    return written == null ? null : templates.of(written, index, GripPlay::duration);
  }

  private Template<Payload> reply(Node written, int index) {
    Descriptor type = where.method().getOutputType();
    if (written.isNull()) {
      return new Template.Constant<>(Payload.of(DynamicMessage.getDefaultInstance(type)));
    }
    Template<Node> rendered = templates.of(written, index, node -> node);
    if (rendered instanceof Template.Constant<Node>) {
      return new Template.Constant<>(AnswerParts.encode(written, where));
    }
    new MessageReader(where.schema()).readPartial(withoutTemplates(written, type), type);
    return AnswerParts.failingAs(
        Status.UNKNOWN, call -> AnswerParts.encode(rendered.render(call), where));
  }

  /**
   * What can be checked before any call: the fields that hold no template, and the names of the
   * others.
   */
  private Node withoutTemplates(Node written, Descriptor type) {
    if (!(written instanceof Node.Mapping fields) || WellKnownTypes.hasJsonForm(type)) {
      return new Node.Value(written.position(), DynamicMessage.getDefaultInstance(type));
    }
    List<Node.Entry> plain = new ArrayList<>();
    for (Node.Entry entry : fields.entries()) {
      FieldDescriptor field = new MessageReader(where.schema()).field(type, entry.key());
      if (!GoTemplate.isIn(Documents.toJson(entry.value()))) {
        plain.add(entry);
      } else if (field.getJavaType() == FieldDescriptor.JavaType.MESSAGE && !field.isMapField()) {
        plain.add(
            new Node.Entry(
                entry.key(),
                field.isRepeated()
                    ? Nodes.mapValues(
                        entry.value(), item -> withoutTemplates(item, field.getMessageType()))
                    : withoutTemplates(entry.value(), field.getMessageType())));
      } else if (field.isRepeated() && entry.value() instanceof Node.Scalar) {
        throw new InvalidInputException(
            entry.value().position(),
            "a template gives text, and " + field.getName() + " takes a list or a map");
      }
    }
    return new Node.Mapping(written.position(), plain);
  }

  private List<StubAnswer.Header> metadata(String key) {
    List<StubAnswer.Header> headers = new ArrayList<>();
    for (Node.Entry entry : GripPlay.metadata(stub, key, where.problems())) {
      String name = Nodes.at(entry.key(), () -> MetadataValues.checkName(entry.key().text()));
      headers.add(
          new StubAnswer.Header(
              name,
              templates.of(
                  entry.value(),
                  0,
                  text ->
                      Nodes.at(
                          text,
                          () -> {
                            Metadata metadata = new Metadata();
                            GripPlay.values(name, Nodes.asText(text, name))
                                .forEach(value -> MetadataValues.add(metadata, name, value));
                            return metadata;
                          }))));
    }
    return headers;
  }

  private StubAnswer.Ending ending(GripPlay.@Nullable Failure failure) {
    if (failure == null) {
      return StubAnswer.Plain.DONE;
    }
    Descriptor any = where.schema().message("google.protobuf.Any");
    Node message = failure.message();
    return new StubAnswer.Failure(
        new Template.Constant<>(failure.code()),
        message == null ? null : templates.of(message, 0, text -> Nodes.asText(text, "error")),
        failure.details().stream()
            .<Template<DynamicMessage>>map(
                detail ->
                    new Template.Constant<>(new MessageReader(where.schema()).read(detail, any)))
            .toList());
  }
}
