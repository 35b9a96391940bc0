package dev.understudy.scripts;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import io.grpc.Status;
import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.Base64;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.PBEKeySpec;

/** Salted PBKDF2 hashes. They are slow by design, so they are made on a thread of their own. */
final class Passwords {
  private static final int ITERATIONS = 100_000;
  private static final int MAX_WAITING = 1000;
  private static final Pattern STORED =
      Pattern.compile("pbkdf2-sha256\\$([1-9]\\d{0,5})\\$([\\w-]{22})\\$[\\w-]{43}");

  private final ExecutorService worker =
      new ThreadPoolExecutor(
          1,
          1,
          0,
          TimeUnit.SECONDS,
          new ArrayBlockingQueue<>(MAX_WAITING),
          new ThreadFactoryBuilder()
              .setNameFormat("understudy-script-passwords")
              .setDaemon(true)
              .build(),
          (task, pool) -> {
            throw Status.RESOURCE_EXHAUSTED
                .withDescription(
                    "scripts are at the limit of "
                        + MAX_WAITING
                        + " passwords waiting to be hashed")
                .asRuntimeException();
          });

  CompletableFuture<String> hash(String password) {
    byte[] salt = new byte[16];
    new SecureRandom().nextBytes(salt);
    return CompletableFuture.supplyAsync(() -> derive(password, ITERATIONS, salt), worker);
  }

  CompletableFuture<Boolean> verify(String password, String stored) {
    Matcher parts = STORED.matcher(stored);
    if (!parts.matches()) {
      return CompletableFuture.completedFuture(false);
    }
    int iterations = Integer.parseInt(parts.group(1));
    byte[] salt = Base64.getUrlDecoder().decode(parts.group(2));
    return CompletableFuture.supplyAsync(
        () -> MessageDigest.isEqual(ascii(derive(password, iterations, salt)), ascii(stored)),
        worker);
  }

  void close() {
    worker.shutdownNow();
  }

  private static String derive(String password, int iterations, byte[] salt) {
    try {
      byte[] key =
          SecretKeyFactory.getInstance("PBKDF2WithHmacSHA256")
              .generateSecret(new PBEKeySpec(password.toCharArray(), salt, iterations, 256))
              .getEncoded();
      Base64.Encoder base64 = Base64.getUrlEncoder().withoutPadding();
      return String.join(
          "$",
          "pbkdf2-sha256",
          Integer.toString(iterations),
          base64.encodeToString(salt),
          base64.encodeToString(key));
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("this Java has no PBKDF2", e);
    }
  }

  private static byte[] ascii(String text) {
    return text.getBytes(StandardCharsets.US_ASCII);
  }
}
