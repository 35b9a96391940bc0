package dev.understudy.server.runtime;

import dev.understudy.grpc.Tls;
import dev.understudy.input.InvalidInputException;
import dev.understudy.server.settings.Options;
import dev.understudy.server.settings.Settings;
import dev.understudy.server.settings.UsageException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** The three TLS settings, taken together. */
final class TlsSettings {
  private TlsSettings() {}

  /**
   * What to serve TLS with, or null for plaintext.
   *
   * @throws UsageException if one setting is given without another that it needs
   * @throws InvalidInputException if a file is unusable
   */
  static @Nullable Tls read(Settings settings) {
    Path certificate = settings.find(Options.TLS_CERT);
    Path key = settings.find(Options.TLS_KEY);
    Path clients = settings.find(Options.TLS_CLIENT_CA);
    if (certificate == null && key == null && clients == null) {
      return null;
    }
    if (certificate == null || key == null) {
      throw new UsageException(
          "TLS needs both --tls-cert and --tls-key; give "
              + (certificate == null ? "--tls-cert" : "--tls-key")
              + " too");
    }
    Tls tls = Tls.fromPem(certificate, key);
    return clients == null ? tls : tls.requireClientsFrom(clients);
  }
}
