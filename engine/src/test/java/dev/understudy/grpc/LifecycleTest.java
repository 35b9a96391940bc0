package dev.understudy.grpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.understudy.testing.OpenCall;
import io.grpc.Status;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.HexFormat;
import org.junit.jupiter.api.Test;

class LifecycleTest {
  @Test
  void drainingLetsOpenCallsFinishAndRefusesNewOnes() throws InterruptedException {
    try (Rig rig = new Rig()) {
      OpenCall open = rig.serve(Rig.ECHO).open("Both");
      open.send("{}").next();
      OpenCall watch = rig.client.open("Health/Watch").send("{}").halfClose();
      watch.next();

      assertThat(rig.server.drain(Duration.ZERO)).isFalse();

      assertThat(watch.awaitEnd().replies()).containsExactly("{'status':'NOT_SERVING'}");
      await().until(() -> rig.client.call("One", "{}").code() == Status.Code.UNAVAILABLE);
      assertThat(open.send("{text: last}").finish().reply()).isEqualTo("{'text':'last'}");
      assertThat(rig.server.drain(Duration.ofMinutes(1))).isTrue();
    }
  }

  @Test
  void aPortInUseGetsOneSentence() {
    try (Rig rig = new Rig()) {
      assertThatThrownBy(() -> GrpcServer.builder(rig.engine).port(rig.port()).start())
          .hasMessage(
              "cannot listen on 127.0.0.1:"
                  + rig.port()
                  + ": the port is in use; stop the other program, or choose another port");
    }
  }

  /** By hand, as grpc-java's client will not ping more often than every ten seconds. */
  @Test
  void anIdleClientMayPingAtAnyRate() throws IOException {
    try (Rig rig = new Rig();
        Socket socket = new Socket(InetAddress.getLoopbackAddress(), rig.port())) {
      OutputStream out = socket.getOutputStream();
      DataInputStream in = new DataInputStream(socket.getInputStream());
      out.write("PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n".getBytes(StandardCharsets.US_ASCII));
      out.write(HexFormat.of().parseHex("000000" + "0400" + "00000000"));

      for (int ping = 0; ping < 20; ping++) {
        out.write(HexFormat.of().parseHex("000008" + "0600" + "00000000" + "0000000000000001"));
        int type;
        do {
          int lengthAndType = in.readInt();
          type = lengthAndType & 0xff;
          in.skipNBytes(5L + (lengthAndType >>> 8));
          assertThat(type).as("the frame's type; 7 is GOAWAY").isNotEqualTo(7);
        } while (type != 6);
      }
    }
  }
}
