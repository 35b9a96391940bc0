package dev.understudy.server.load;

import dev.understudy.document.Node;
import dev.understudy.fakes.Crud;
import dev.understudy.fakes.FakeData;
import dev.understudy.fakes.Validation;
import dev.understudy.input.Problems;
import dev.understudy.routing.Routes;
import dev.understudy.server.settings.Options;
import dev.understudy.server.settings.Settings;
import dev.understudy.stubs.StubLibrary;
import dev.understudy.stubs.StubSet;

/** Adds fake data, CRUD and validation to each load, as the settings ask. */
final class Fakes {
  private final Settings settings;
  private final FakeData data;

  /** Stubs may say {@code fake: true} whatever the settings are. */
  Fakes(Settings settings, StubLibrary stubs) {
    this.settings = settings;
    Long seed = settings.find(Options.SEED);
    FakeData fakes = seed == null ? new FakeData() : new FakeData(seed);
    stubs.fillWith((schema, method, written) -> fakes.filler(schema, method, written)::fill);
    this.data = fakes;
  }

  /** After the other interceptors, so that a request is authenticated before it is judged. */
  void addValidation(Routes.Builder routes, StubSet stubs, Problems problems) {
    if (settings.get(Options.VALIDATE)) {
      Validation validation = new Validation(routes.schema(), problems);
      routes.intercept(validation);
      stubs.forEachStaticReply(validation::warnIfInvalid);
    }
  }

  void addCrud(Routes.Builder routes, Problems problems) {
    Node resources = settings.find(Options.RESOURCES);
    if (!settings.get(Options.CRUD) && resources == null) {
      return;
    }
    Long seed = settings.find(Options.SEED);
    Crud crud = settings.get(Options.CRUD) ? Crud.inferred() : Crud.declaredOnly();
    crud = resources == null ? crud : crud.resources(resources);
    (seed == null ? crud : crud.seed(seed)).addTo(routes, problems);
  }

  /** Last of all, as it answers everything. */
  void addFakeData(Routes.Builder routes) {
    if (settings.get(Options.FAKE)) {
      routes.fallback(data.responder(routes.schema()));
    }
  }
}
