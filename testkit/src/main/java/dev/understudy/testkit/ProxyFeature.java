package dev.understudy.testkit;

import dev.understudy.client.Target;
import dev.understudy.proxy.Proxy;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Gives each server a proxy of its own. */
final class ProxyFeature implements Feature {
  @Nullable Target forAll;
  final Map<String, Target> byService = new LinkedHashMap<>();
  @Nullable Path recordings;

  @Override
  public void addTo(Setup setup) {
    if (forAll == null && byService.isEmpty()) {
      throw new IllegalStateException(
          "record() needs proxy(); to replay recordings, give their folder to stubs()");
    }
    Proxy.Builder builder = Proxy.builder();
    if (forAll != null) {
      builder.upstream(forAll);
    }
    byService.forEach(builder::upstream);
    if (recordings != null) {
      builder.record(recordings);
    }
    setup
        .problems()
        .attempt(
            () -> {
              Proxy proxy = builder.build();
              setup.resources().add(proxy::close);
              proxy.addTo(setup.routes());
              return proxy;
            });
  }
}
