package dev.understudy.bench.fakes;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import dev.understudy.schema.Schema;
import dev.understudy.schema.SchemaLoader;
import dev.understudy.testing.Tools;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

/** A sample of what {@code bench/fakes} does with all of googleapis. */
class SweepTest {
  private static final List<String> SAMPLE =
      List.of(
          "google/bigtable/v2/",
          "google/cloud/kms/v1/",
          "google/cloud/speech/v2/",
          "google/cloud/tasks/v2/",
          "google/firestore/v1/",
          "google/maps/routing/v2/",
          "google/privacy/dlp/v2/",
          "google/pubsub/v1/",
          "google/spanner/v1/",
          "google/storage/v2/");

  @Test
  void everyMethodOfTenApisGivesValidReplies() throws IOException {
    Sweep sweep =
        new Sweep(
            FakesBench.load(
                Tools.npmPackage("google-proto-files"),
                name -> SAMPLE.stream().anyMatch(name::startsWith)));
    sweep.run(1);

    assertThat(sweep.faults).isEmpty();
    assertThat(sweep.valid()).isEqualTo(sweep.methods()).isGreaterThan(250);
    assertThat(sweep.validByKind).hasSize(4);
    assertThat(sweep.boundToCrud).isGreaterThan(50);
  }

  @Test
  void theAuditFindsWhatItLooksFor() {
    Schema schema =
        new SchemaLoader()
            .text(
                "a.proto",
                """
                syntax = "proto3";
                enum Size { SIZE_UNSPECIFIED = 0; BIG = 1; }
                message Box { Size size = 1; oneof lid { bool open = 2; } }
                """)
            .load();

    assertThat(new ReplyAudit(schema).faults(schema.findMessage("Box"), ByteString.EMPTY))
        .containsExactly("Box.lid has no member set", "Box.size is SIZE_UNSPECIFIED");
  }
}
