package dev.understudy.server.redis;

import static java.util.Objects.requireNonNull;

import dev.understudy.core.Feature;
import dev.understudy.core.RunningServer;
import dev.understudy.core.Setup;
import dev.understudy.settings.CoreSettings;
import dev.understudy.settings.Setting;
import dev.understudy.stubs.control.ServerControl;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** {@code --state}: replicas that act as one server. */
public final class RedisFeature implements Feature {
  private static final Setting<RedisAddress> STATE =
      Setting.single(
              "state",
              "URL",
              "Share stubs, state and calls with other replicas, at redis://HOST.",
              RedisAddress::parse,
              null)
          .forServing();

  @Override
  public int order() {
    return 800;
  }

  @Override
  public List<Setting<?>> settings() {
    return List.of(STATE);
  }

  @Override
  public @Nullable Part create(Setup setup) {
    RedisAddress address = setup.settings().find(STATE);
    if (address == null) {
      return null;
    }
    return new Part() {
      private volatile @Nullable RedisStorage storage;

      @Override
      public Storage storage() throws IOException {
        RedisStorage connected =
            RedisStorage.connect(
                address,
                setup.settings().get(CoreSettings.JOURNAL_CALLS),
                setup.settings().get(CoreSettings.JOURNAL_SIZE),
                setup.log()::print);
        storage = connected;
        return new Storage(connected.journal, connected.state);
      }

      @Override
      public void attach(RunningServer server) throws IOException {
        setup.offers().put(ServerControl.class, requireNonNull(storage).attach(server));
      }

      @Override
      public @Nullable String trouble() {
        return requireNonNull(storage).trouble();
      }

      @Override
      public void close() {
        Optional.ofNullable(storage).ifPresent(RedisStorage::close);
      }
    };
  }
}
