package dev.understudy.testing;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;

/** PEM files of a fresh certificate for {@code localhost} and {@code shop.test}, and its key. */
public record SelfSigned(Path certificate, Path key) {
  /**
   * Makes them with the JDK's keytool. The certificate is its own authority.
   *
   * @param algorithm {@code EC} or {@code RSA}
   */
  public static SelfSigned create(Path folder, String name, String algorithm) {
    Path store = folder.resolve(name + ".p12");
    List<Object> words = new ArrayList<>();
    words.add(Path.of(requireNonNull(System.getProperty("java.home")), "bin", "keytool"));
    words.addAll(
        List.of("-J-XX:TieredStopAtLevel=1", "-genkeypair", "-alias", name, "-keyalg", algorithm));
    words.addAll(
        List.of("-dname", "CN=" + name, "-ext", "san=dns:localhost,dns:shop.test,ip:127.0.0.1"));
    words.addAll(List.of("-keystore", store, "-storepass", "secret"));
    Command.run(folder, words.toArray()).successfulOutput();
    try {
      char[] password = "secret".toCharArray();
      KeyStore keys = KeyStore.getInstance(store.toFile(), password);
      return new SelfSigned(
          writePem(
              folder.resolve(name + ".crt"), "CERTIFICATE", keys.getCertificate(name).getEncoded()),
          writePem(
              folder.resolve(name + ".key"),
              "PRIVATE KEY",
              keys.getKey(name, password).getEncoded()));
    } catch (GeneralSecurityException | IOException e) {
      throw new AssertionError("cannot make a certificate", e);
    }
  }

  /** Writes one PEM block. */
  public static Path writePem(Path file, String label, byte[] der) throws IOException {
    String body = Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(der);
    return Files.writeString(
        file, "-----BEGIN " + label + "-----\n" + body + "\n-----END " + label + "-----\n");
  }
}
