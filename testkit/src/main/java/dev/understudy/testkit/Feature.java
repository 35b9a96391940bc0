package dev.understudy.testkit;

import dev.understudy.input.Problems;
import dev.understudy.routing.Routes;
import dev.understudy.stubs.StubSet;
import io.grpc.Channel;
import java.util.function.Supplier;

/** What an {@link OptionalModule} adds to each server that a builder starts. */
interface Feature {
  /** Features are applied in this order, which is the order in which they are offered a call. */
  enum Slot {
    SCRIPTS,
    VALIDATE,
    CRUD,
    PROXY,
    FAKE
  }

  /**
   * One server that is being put together.
   *
   * @param seeded whether the user chose the seed
   * @param problems gets all that is wrong in the user's input; the start then fails
   * @param resources gets whatever must be closed with the server, or if the start fails
   * @param self a channel onto the server, once it has started
   */
  record Setup(
      Routes.Builder routes,
      StubSet stubs,
      long seed,
      boolean seeded,
      InputPaths inputs,
      Problems problems,
      Resources resources,
      Supplier<Channel> self) {}

  void addTo(Setup setup);
}
