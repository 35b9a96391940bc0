package dev.understudy.imports;

import dev.understudy.core.Feature;
import dev.understudy.core.Load;
import dev.understudy.core.RunningServer;
import dev.understudy.core.Setup;
import dev.understudy.imports.common.Convertible;
import dev.understudy.imports.gripmock.GripMock;
import dev.understudy.imports.gripmock.GripMockApi;
import dev.understudy.imports.gripmock.GripMockStore;
import dev.understudy.imports.gripmock.GripReadiness;
import dev.understudy.imports.wiremock.WireMock;
import dev.understudy.input.Problems;
import dev.understudy.settings.Setting;
import dev.understudy.stubs.control.GuestApi;
import dev.understudy.stubs.library.StubLibrary;
import dev.understudy.stubs.playing.StubSet;
import java.util.List;
import java.util.Map;

/**
 * Teaches the stub library the formats of GripMock and WireMock, and offers GripMock's HTTP API.
 */
public final class ImportsFeature implements Feature {
  private static final Setting<Boolean> TEMPLATE_ALL =
      Setting.toggle(
          "global-response-templating",
          "Treat every WireMock response as a template, as WireMock's flag does.");

  @Override
  public int order() {
    return 150;
  }

  @Override
  public List<Setting<?>> settings() {
    return List.of(TEMPLATE_ALL);
  }

  @Override
  public Part create(Setup setup) {
    GripMockStore store = new GripMockStore(setup.offers(), setup.log());
    List<Convertible> dialects =
        List.of(new GripMock(store), new WireMock(setup.settings().get(TEMPLATE_ALL)));
    dialects.forEach(setup.offers().get(StubLibrary.class)::learn);
    return new Part() {
      @Override
      public void addTo(Load load) {
        load.routes().scopeHeader(GripMock.SESSION_HEADER).first(new GripReadiness());
      }

      @Override
      public Map<String, String> convert(Load load, Problems problems) {
        return ConvertedFiles.of(load.offers().get(StubSet.class), dialects, problems);
      }

      @Override
      public void attach(RunningServer server) {
        setup.offers().put(GuestApi.class, new GripMockApi(store, server::troubles));
      }
    };
  }
}
