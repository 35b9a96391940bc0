package dev.understudy.scripts;

import dev.understudy.grpc.Pem;
import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.security.Key;
import java.security.MessageDigest;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.interfaces.ECKey;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A key for JWTs: a shared secret, or an RSA or EC key in PEM. The key decides the family of
 * algorithms, so a token cannot choose to have a public key taken for a secret.
 */
final class SigningKey {
  private static final Pattern ALGORITHM = Pattern.compile("(HS|RS|ES)(256|384|512)");

  private final byte[] secret;
  private final @Nullable Key pem;
  private final String family;

  SigningKey(byte[] bytes) {
    String text = new String(bytes, StandardCharsets.ISO_8859_1);
    secret = bytes;
    pem = text.contains("-----BEGIN") ? Pem.key(text) : null;
    family = pem == null ? "HS" : pem instanceof ECKey ? "ES" : "RS";
  }

  String defaultAlgorithm() {
    int bits =
        pem instanceof ECKey key ? key.getParams().getCurve().getField().getFieldSize() : 256;
    return family + Math.min(bits, 512);
  }

  byte[] sign(String algorithm, byte[] data) {
    if (!fits(algorithm)) {
      throw new IllegalArgumentException(
          String.format(
              "this key cannot sign with \"%s\"; use %2$s256, %2$s384 or %2$s512",
              algorithm, family));
    }
    if (pem == null) {
      return CryptoFunctions.hmac("sha" + algorithm.substring(2), secret, data);
    }
    if (!(pem instanceof PrivateKey key)) {
      throw new IllegalArgumentException("a public key cannot sign; give the private one");
    }
    try {
      Signature signer = signature(algorithm);
      signer.initSign(key);
      signer.update(data);
      return signer.sign();
    } catch (GeneralSecurityException e) {
      throw new IllegalArgumentException("this key cannot sign: " + e.getMessage(), e);
    }
  }

  boolean verify(String algorithm, byte[] data, byte[] signature) {
    if (pem instanceof PrivateKey) {
      throw new IllegalArgumentException("a private key cannot verify; give the public one");
    }
    if (!fits(algorithm)) {
      return false;
    }
    if (!(pem instanceof PublicKey key)) {
      return MessageDigest.isEqual(sign(algorithm, data), signature);
    }
    try {
      Signature verifier = signature(algorithm);
      verifier.initVerify(key);
      verifier.update(data);
      return verifier.verify(signature);
    } catch (GeneralSecurityException e) {
      return false;
    }
  }

  private boolean fits(String algorithm) {
    return ALGORITHM.matcher(algorithm).matches() && algorithm.startsWith(family);
  }

  private Signature signature(String algorithm) throws GeneralSecurityException {
    String scheme = family.equals("ES") ? "ECDSAinP1363Format" : "RSA";
    return Signature.getInstance("SHA" + algorithm.substring(2) + "with" + scheme);
  }
}
