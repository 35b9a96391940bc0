package dev.understudy.grpc;

import dev.understudy.Internal;
import dev.understudy.input.InvalidInputException;
import dev.understudy.input.Position;
import dev.understudy.input.Problems;
import dev.understudy.input.SourceText;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.Key;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.security.spec.X509EncodedKeySpec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads certificates and keys in the forms that openssl, mkcert and cert-manager write. */
@Internal
public final class Pem {
  private static final long MAX_BYTES = 4 << 20;
  private static final Pattern BLOCK =
      Pattern.compile("-----BEGIN ([A-Z0-9 ]+)-----(.*?)-----END \\1-----", Pattern.DOTALL);
  private static final int SEQUENCE = 0x30;
  private static final int OCTET_STRING = 0x04;
  private static final byte[] VERSION_ZERO = {0x02, 0x01, 0x00};

  private Pem() {}

  /**
   * Every certificate in a PEM file.
   *
   * @throws InvalidInputException if the file is unusable or holds none
   */
  public static List<X509Certificate> certificates(Path file) {
    List<X509Certificate> certificates = new ArrayList<>();
    try {
      CertificateFactory factory = CertificateFactory.getInstance("X.509");
      for (MatchResult block : blocks(file, "CERTIFICATE")) {
        certificates.add(
            (X509Certificate) factory.generateCertificate(new ByteArrayInputStream(body(block))));
      }
    } catch (GeneralSecurityException e) {
      throw problem(file, "the certificate is damaged: " + e.getMessage());
    }
    if (certificates.isEmpty()) {
      throw problem(file, "no certificate here; give a PEM file with a BEGIN CERTIFICATE block");
    }
    return List.copyOf(certificates);
  }

  /**
   * The RSA or EC key, private or public, in the first block of some text.
   *
   * @throws IllegalArgumentException if that block is anything else, or there is none
   */
  public static Key key(String text) {
    Matcher block = BLOCK.matcher(text);
    if (block.find() && block.group(1).matches("(PRIVATE|PUBLIC) KEY")) {
      for (String algorithm : List.of("RSA", "EC")) {
        try {
          return block.group(1).equals("PRIVATE KEY")
              ? decodePrivate(algorithm, body(block))
              : KeyFactory.getInstance(algorithm)
                  .generatePublic(new X509EncodedKeySpec(body(block)));
        } catch (GeneralSecurityException e) {
          // Not of this algorithm.
        }
      }
    }
    throw new IllegalArgumentException(
        "this PEM is not an RSA or EC key under BEGIN PRIVATE KEY or BEGIN PUBLIC KEY; convert it"
            + " with `openssl pkey`");
  }

  static PrivateKey privateKey(Path file, X509Certificate certificate, Path certificateFile) {
    List<MatchResult> blocks = blocks(file, "PRIVATE KEY");
    if (blocks.isEmpty()) {
      throw problem(file, "no private key here; give a PEM file with a BEGIN PRIVATE KEY block");
    }
    MatchResult block = blocks.get(0);
    if (block.group(1).contains("ENCRYPTED") || block.group(2).contains("ENCRYPTED")) {
      throw problem(
          file, "the key has a password; remove it with `openssl pkey -in KEY -out PLAIN`");
    }
    PublicKey publicKey = certificate.getPublicKey();
    String mismatch = "this is not the key of the certificate in " + certificateFile;
    try {
      byte[] pkcs8 =
          block.group(1).equals("PRIVATE KEY") ? body(block) : wrap(body(block), publicKey);
      PrivateKey key = decodePrivate(publicKey.getAlgorithm(), pkcs8);
      if (!belongTogether(key, publicKey)) {
        throw problem(file, mismatch);
      }
      return key;
    } catch (GeneralSecurityException e) {
      throw problem(file, mismatch + ", or it is damaged");
    }
  }

  private static PrivateKey decodePrivate(String algorithm, byte[] pkcs8)
      throws GeneralSecurityException {
    return KeyFactory.getInstance(algorithm).generatePrivate(new PKCS8EncodedKeySpec(pkcs8));
  }

  /** A mismatch would otherwise show only as a failed handshake on every client. */
  private static boolean belongTogether(PrivateKey key, PublicKey publicKey)
      throws GeneralSecurityException {
    String algorithm =
        switch (key.getAlgorithm()) {
          case "RSA", "RSASSA-PSS" -> "SHA256withRSA";
          case "EC" -> "SHA256withECDSA";
          default -> key.getAlgorithm();
        };
    Signature signer = Signature.getInstance(algorithm);
    signer.initSign(key);
    Signature verifier = Signature.getInstance(algorithm);
    verifier.initVerify(publicKey);
    return verifier.verify(signer.sign());
  }

  /**
   * The JDK reads only PKCS #8, which is an older RSA or EC key with its algorithm in front. The
   * certificate's public key begins with that same algorithm element.
   */
  private static byte[] wrap(byte[] bareKey, PublicKey publicKey) {
    byte[] info = publicKey.getEncoded();
    int start = 2 + (info[1] < 0 ? info[1] & 0x7f : 0);
    byte[] algorithm = Arrays.copyOfRange(info, start, start + 2 + (info[start + 1] & 0x7f));
    return der(SEQUENCE, VERSION_ZERO, algorithm, der(OCTET_STRING, bareKey));
  }

  private static byte[] der(int tag, byte[]... parts) {
    int length = Arrays.stream(parts).mapToInt(part -> part.length).sum();
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.write(tag);
    if (length >= 0x100) {
      out.write(0x82);
      out.write(length >> 8);
    } else if (length >= 0x80) {
      out.write(0x81);
    }
    out.write(length);
    Arrays.stream(parts).forEach(out::writeBytes);
    return out.toByteArray();
  }

  private static List<MatchResult> blocks(Path file, String labelEnding) {
    String text = SourceText.read(file, MAX_BYTES, new Problems()).text();
    return BLOCK
        .matcher(text)
        .results()
        .filter(block -> block.group(1).endsWith(labelEnding))
        .toList();
  }

  private static byte[] body(MatchResult block) throws GeneralSecurityException {
    try {
      return Base64.getMimeDecoder().decode(block.group(2));
    } catch (IllegalArgumentException e) {
      throw new GeneralSecurityException("it is not base64", e);
    }
  }

  private static InvalidInputException problem(Path file, String message) {
    return new InvalidInputException(Position.of(file.toString()), message);
  }
}
