package dev.understudy.testkit;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URL;
import java.net.URLClassLoader;
import java.util.Collections;
import java.util.Enumeration;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Users bring neither JUnit 5 nor the optional modules unless they want them. */
class BareClassPathTest {
  private static final String ABSENT =
      "org\\.(junit|opentest4j|graalvm)\\..*|dev\\.understudy\\.(scripts|proxy|fakes)\\..*";

  /** Runs inside the bare loader. */
  public static final class User implements Supplier<String> {
    @Override
    public String get() {
      try (Understudy server = Shop.builder().start()) {
        server.stub("Get").reply("{note: bare}");
        String reply = server.client().call("Get").join().json();
        server.verify("Get").once();
        try {
          Understudy.builder().scripts("any");
          return reply;
        } catch (IllegalStateException e) {
          return reply + " " + e.getMessage();
        }
      }
    }
  }

  @Test
  void worksWithoutThemAndNamesWhatToAdd() throws Exception {
    URL[] own =
        Stream.of(Understudy.class, User.class)
            .map(type -> type.getProtectionDomain().getCodeSource().getLocation())
            .toArray(URL[]::new);
    ClassLoader libraries =
        new ClassLoader(getClass().getClassLoader()) {
          @Override
          protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
            if (name.matches(ABSENT) || name.startsWith("dev.understudy.testkit.")) {
              throw new ClassNotFoundException(name);
            }
            return super.loadClass(name, resolve);
          }

          @Override
          public Enumeration<URL> getResources(String name) {
            return Collections.emptyEnumeration();
          }
        };

    try (URLClassLoader bare = new URLClassLoader(own, libraries)) {
      Supplier<?> user =
          (Supplier<?>) bare.loadClass(User.class.getName()).getConstructor().newInstance();

      assertThat(user.get())
          .asString()
          .startsWith("{\"note\":\"bare\"} scripts() needs")
          .contains("dev.understudy:understudy-scripts");
    }
  }
}
