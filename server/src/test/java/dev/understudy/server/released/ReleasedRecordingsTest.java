package dev.understudy.server.released;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.server.ServerProcess;
import dev.understudy.server.admin.Admin;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What a release recorded replays, and is still taken for an unedited recording. */
class ReleasedRecordingsTest {
  @TempDir Path copy;

  @ParameterizedTest
  @MethodSource(Release.ALL)
  void recordingsReplayAndCanBeRecordedOver(Release release) throws Exception {
    Path recorded = release.file("recording/recorded");
    if (release.isBeingPinned()) {
      Release.delete(recorded);
      try (ServerProcess upstream = serve(release, "recording/upstream.yaml")) {
        record(release, upstream, recorded, "recording/calls.txt");
      }
    }
    Release.copy(recorded, copy);
    try (ServerProcess replay = serve(release, recorded)) {
      release.transcript("recording/calls.txt").checking().play(replay);

      // Added stubs come first, so the same server can be the upstream that has changed.
      new Admin(replay.httpPort(), "")
          .stub(Files.readString(release.file("recording/upstream-later.yaml")));
      record(release, replay, copy, "recording/again.txt");
    }

    // A file that was taken for edited would be left alone, with a new one beside it.
    assertThat(Release.filesIn(copy)).isNotEmpty().isEqualTo(Release.filesIn(recorded));
    for (Path file : Release.filesIn(recorded)) {
      assertThat(Files.readString(copy.resolve(file)))
          .isNotEqualTo(Files.readString(recorded.resolve(file)));
    }
    try (ServerProcess replay = serve(release, copy)) {
      release.transcript("recording/again.txt").checking().play(replay);
      release.transcript("recording/kept.txt").play(replay);
    }
  }

  private static ServerProcess serve(Release release, Object stubs) {
    return ServerProcess.serve(release.folder(), "protos", stubs);
  }

  private static void record(Release release, ServerProcess upstream, Path into, String calls)
      throws Exception {
    String address = "127.0.0.1:" + upstream.port();
    try (ServerProcess proxy =
        ServerProcess.serve(release.folder(), "protos", "--proxy", address, "--record", into)) {
      release.transcript(calls).play(proxy);
    }
  }
}
