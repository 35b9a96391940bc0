package dev.understudy.events;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.understudy.call.Call;
import dev.understudy.call.MetadataValues;
import dev.understudy.call.Onward;
import io.grpc.Metadata;
import java.util.Locale;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.header.Header;

/** An event's metadata as a Kafka record's key and headers, and back. */
final class Records {
  private Records() {}

  static ProducerRecord<byte[], byte[]> of(String topic, byte[] value, Metadata metadata) {
    ProducerRecord<byte[], byte[]> record =
        new ProducerRecord<>(topic, Onward.key(metadata), value);
    MetadataValues.toMap(metadata)
        .forEach(
            (name, values) -> {
              if (!name.equals(Onward.KEY) && !name.equals(Onward.KEY + "-bin")) {
                values.forEach(
                    text ->
                        record
                            .headers()
                            .add(
                                name,
                                MetadataValues.isBinary(name)
                                    ? MetadataValues.decodeBinary(name, text)
                                    : text.getBytes(UTF_8)));
              }
            });
    return record;
  }

  /** Kafka allows any name for a header, and gRPC does not. */
  static Metadata metadataOf(ConsumerRecord<byte[], byte[]> record) {
    Metadata metadata = new Metadata();
    for (Header header : record.headers()) {
      String name = header.key().toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9_.-]|^$", "_");
      Onward.add(metadata, name, requireNonNullElse(header.value(), new byte[0]));
    }
    if (record.key() != null) {
      Onward.setKey(metadata, record.key());
    }
    return metadata;
  }

  static String scopeOf(Metadata headers) {
    return requireNonNullElse(
        headers.get(Metadata.Key.of(Call.SCOPE_HEADER, Metadata.ASCII_STRING_MARSHALLER)),
        Call.SHARED_SCOPE);
  }
}
