package dev.understudy.testkit;

import dev.understudy.document.Node;
import dev.understudy.fakes.Crud;
import dev.understudy.fakes.FakeData;
import dev.understudy.fakes.Validation;
import dev.understudy.stubs.ReplyFiller;
import org.jspecify.annotations.Nullable;

/** What {@link OptionalModule#FAKES} adds to a server. */
final class FakeFeatures {
  private FakeFeatures() {}

  static Feature fake() {
    return setup ->
        setup
            .routes()
            .fallback(data(setup.seed(), setup.seeded()).responder(setup.routes().schema()));
  }

  static Feature crud(@Nullable Node resources) {
    return setup -> {
      Crud crud = resources == null ? Crud.inferred() : Crud.inferred().resources(resources);
      (setup.seeded() ? crud.seed(setup.seed()) : crud).addTo(setup.routes(), setup.problems());
    };
  }

  static Feature validate() {
    return setup -> {
      Validation validation = new Validation(setup.routes().schema(), setup.problems());
      setup.routes().intercept(validation);
      setup.stubs().forEachStaticReply(validation::warnIfInvalid);
    };
  }

  static ReplyFiller filler(long seed, boolean seeded) {
    FakeData data = data(seed, seeded);
    return (schema, method, written) -> data.filler(schema, method, written)::fill;
  }

  private static FakeData data(long seed, boolean seeded) {
    return seeded ? new FakeData(seed) : new FakeData();
  }
}
