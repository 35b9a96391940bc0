package dev.understudy.testkit;

/**
 * A module that users add for themselves, so that the others do not carry it.
 *
 * <p>Its types are named in one class of this package only, a {@link Feature}. The builder calls
 * {@link #require} before it touches that class.
 */
enum OptionalModule {
  FAKES("understudy-fakes", "dev.understudy.fakes.FakeData"),
  PROXY("understudy-proxy", "dev.understudy.proxy.Proxy"),
  SCRIPTS("understudy-scripts", "dev.understudy.scripts.Scripts");

  private final String artifact;
  private final boolean present;

  OptionalModule(String artifact, String entryClass) {
    this.artifact = artifact;
    this.present = isOnClassPath(entryClass);
  }

  /** Throws IllegalStateException, naming the artifact to add, if the module is absent. */
  void require(String builderMethod) {
    if (!isPresent()) {
      throw new IllegalStateException(
          builderMethod
              + "() needs a module that is not on the class path; add the dependency dev.understudy:"
              + artifact
              + ", in the test kit's version");
    }
  }

  boolean isPresent() {
    return present;
  }

  private static boolean isOnClassPath(String entryClass) {
    try {
      Class.forName(entryClass, false, OptionalModule.class.getClassLoader());
      return true;
    } catch (ClassNotFoundException e) {
      return false;
    }
  }
}
