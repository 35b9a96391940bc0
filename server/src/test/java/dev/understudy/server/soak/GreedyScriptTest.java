package dev.understudy.server.soak;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

/** A script that keeps more than the heap holds. */
final class GreedyScriptTest extends Soak {
  @Test
  void itIsStoppedAndStartsAfreshWhileStubsGoOn() {
    for (int round = 0; round < size(1, 10); round++) {
      assertThat(caller.call("Hoard", Notes.text("2"))).isEqualTo("2");

      assertThat(caller.call("Hoard", Notes.text("100000"))).contains("the script filled the heap");

      patiently().until(() -> caller.call("Hoard", Notes.text("0")).equals("0"));
    }
    server.awaitLog("start afresh");
    warmScripts();
  }
}
