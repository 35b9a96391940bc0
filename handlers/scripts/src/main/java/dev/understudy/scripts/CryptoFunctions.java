package dev.understudy.scripts;

import static dev.understudy.scripts.FromScript.bytes;

import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.List;
import java.util.Locale;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.graalvm.polyglot.Value;

/** The host functions behind {@code hash} and {@code jwt}. */
final class CryptoFunctions {
  private static final List<String> DIGESTS = List.of("md5", "sha1", "sha256", "sha384", "sha512");

  private CryptoFunctions() {}

  static void define(Host host, ScriptRuntime runtime, Passwords passwords) {
    ToScript out = runtime.toScript;
    host.function("digest", in -> out.bytes(digest(in[0].asString(), bytes(in[1]))));
    host.function("hmac", in -> out.bytes(hmac(in[0].asString(), bytes(in[1]), bytes(in[2]))));
    host.function(
        "hashPassword",
        in -> host.resultOf(runtime, passwords.hash(in[0].asString()), stored -> stored));
    host.function(
        "verifyPassword",
        in ->
            host.resultOf(
                runtime, passwords.verify(in[0].asString(), in[1].asString()), same -> same));
    host.function("defaultAlgorithm", in -> key(in[0]).defaultAlgorithm());
    host.function("sign", in -> out.bytes(key(in[1]).sign(in[0].asString(), ascii(in[2]))));
    host.function("verify", in -> key(in[1]).verify(in[0].asString(), ascii(in[2]), bytes(in[3])));
  }

  static byte[] hmac(String digest, byte[] key, byte[] data) {
    String algorithm = "Hmac" + javaName(digest);
    try {
      Mac mac = Mac.getInstance(algorithm);
      // HMAC pads its key with zeros, so this is the empty key, which the JDK refuses.
      mac.init(new SecretKeySpec(key.length == 0 ? new byte[1] : key, algorithm));
      return mac.doFinal(data);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("this Java has no " + algorithm, e);
    }
  }

  private static byte[] digest(String name, byte[] data) {
    try {
      return MessageDigest.getInstance(javaName(name)).digest(data);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("this Java has no " + name, e);
    }
  }

  private static String javaName(String given) {
    String name = given.toLowerCase(Locale.ROOT).replace("-", "");
    if (!DIGESTS.contains(name)) {
      throw new IllegalArgumentException(
          "no such hash algorithm; use one of " + String.join(", ", DIGESTS));
    }
    return name.toUpperCase(Locale.ROOT);
  }

  private static SigningKey key(Value tokens) {
    return new SigningKey(bytes(tokens));
  }

  private static byte[] ascii(Value text) {
    return text.asString().getBytes(StandardCharsets.US_ASCII);
  }
}
