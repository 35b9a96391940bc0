package dev.understudy.grpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.journal.Journal;
import dev.understudy.testing.SelfSigned;
import dev.understudy.testing.TestClient;
import io.grpc.Grpc;
import io.grpc.Status;
import io.grpc.TlsChannelCredentials;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TlsTest {
  @TempDir static Path folder;
  static SelfSigned rsa;
  static SelfSigned ec;

  @BeforeAll
  static void makeCertificates() {
    rsa = SelfSigned.create(folder, "rsa", "RSA");
    ec = SelfSigned.create(folder, "ec", "EC");
  }

  @ParameterizedTest
  @ValueSource(strings = {"PRIVATE KEY", "RSA PRIVATE KEY", "EC PRIVATE KEY"})
  void servesWithAKeyInAnyUsualForm(String label) throws IOException {
    SelfSigned own = label.startsWith("EC") ? ec : rsa;
    byte[] pkcs8 = Tls.fromPem(own.certificate(), own.key()).privateKey().getEncoded();
    Path key =
        SelfSigned.writePem(
            folder.resolve("form.key"),
            label,
            label.equals("PRIVATE KEY") ? pkcs8 : innerKey(pkcs8));

    try (Rig rig = serving(Tls.fromPem(own.certificate(), key))) {
      assertThat(call(rig, trusting(own))).isEqualTo(Status.Code.OK);
      assertThat(rig.client.call("One", "{}").code())
          .as("plaintext")
          .isEqualTo(Status.Code.UNAVAILABLE);
    }
  }

  @Test
  void mutualTlsTakesOnlyTrustedClients() throws IOException {
    try (Rig rig =
        serving(Tls.fromPem(rsa.certificate(), rsa.key()).requireClientsFrom(ec.certificate()))) {
      assertThat(call(rig, trusting(rsa).keyManager(ec.certificate().toFile(), ec.key().toFile())))
          .isEqualTo(Status.Code.OK);
      assertThat(
              call(rig, trusting(rsa).keyManager(rsa.certificate().toFile(), rsa.key().toFile())))
          .isNotEqualTo(Status.Code.OK);
      assertThat(call(rig, trusting(rsa))).isNotEqualTo(Status.Code.OK);
      assertThat(rig.calls()).hasSize(1);
    }
  }

  @Test
  void anUnusableFileIsNamedWithTheCause() throws IOException {
    Path locked =
        SelfSigned.writePem(folder.resolve("locked.key"), "ENCRYPTED PRIVATE KEY", new byte[8]);
    Path other = SelfSigned.create(folder, "other", "EC").key();

    assertThatThrownBy(() -> Tls.fromPem(ec.key(), ec.key()))
        .hasMessageContaining("ec.key: no certificate here");
    assertThatThrownBy(() -> Tls.fromPem(ec.certificate(), ec.certificate()))
        .hasMessageContaining("ec.crt: no private key here");
    assertThatThrownBy(() -> Tls.fromPem(ec.certificate(), locked))
        .hasMessageContaining("locked.key: the key has a password");
    assertThatThrownBy(() -> Tls.fromPem(ec.certificate(), rsa.key()))
        .hasMessageContaining("rsa.key: this is not the key of the certificate");
    assertThatThrownBy(() -> Tls.fromPem(ec.certificate(), other))
        .hasMessageContaining("other.key: this is not the key of the certificate");
  }

  private static Rig serving(Tls tls) {
    Rig rig = new Rig(new Journal(), server -> server.tls(tls));
    rig.serve(Rig.ECHO);
    return rig;
  }

  private static TlsChannelCredentials.Builder trusting(SelfSigned authority) throws IOException {
    return TlsChannelCredentials.newBuilder().trustManager(authority.certificate().toFile());
  }

  private static Status.Code call(Rig rig, TlsChannelCredentials.Builder credentials) {
    try (TestClient client =
        new TestClient(
            Grpc.newChannelBuilderForAddress("127.0.0.1", rig.port(), credentials.build()).build(),
            Rig.files())) {
      return client.call("One", "{}").code();
    }
  }

  /** PKCS #8 is a sequence of a version, an algorithm, and the key in its older form. */
  private static byte[] innerKey(byte[] pkcs8) {
    ByteBuffer der = ByteBuffer.wrap(pkcs8);
    readHeader(der);
    for (int skipped = 0; skipped < 2; skipped++) {
      der.get(new byte[readHeader(der)]);
    }
    byte[] key = new byte[readHeader(der)];
    der.get(key);
    return key;
  }

  private static int readHeader(ByteBuffer der) {
    int length = der.getShort() & 0xff;
    return length < 0x80 ? length : length == 0x81 ? der.get() & 0xff : der.getShort();
  }
}
