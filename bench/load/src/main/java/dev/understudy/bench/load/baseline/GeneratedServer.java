package dev.understudy.bench.load.baseline;

import dev.understudy.bench.load.generated.Catalog;
import dev.understudy.bench.load.generated.Item;
import dev.understudy.bench.load.generated.Query;
import dev.understudy.bench.load.generated.ShopGrpc;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.HashMap;
import java.util.Map;

/** Generated grpc-java code over a hash map. Arguments: {@code direct|default PORT}. */
public final class GeneratedServer extends ShopGrpc.ShopImplBase {
  private final Map<String, Item> items = new HashMap<>();

  private GeneratedServer() {
    Items.catalog(Items.COUNT).getItemsList().forEach(item -> items.put(item.getKey(), item));
  }

  /** Serves until it is ended. */
  public static void main(String[] args) throws IOException, InterruptedException {
    NettyServerBuilder server =
        NettyServerBuilder.forAddress(
            new InetSocketAddress(InetAddress.getLoopbackAddress(), Integer.parseInt(args[1])));
    if (args[0].equals("direct")) {
      server.directExecutor();
    }
    server.addService(new GeneratedServer()).build().start().awaitTermination();
  }

  @Override
  public void get(Query query, StreamObserver<Item> replies) {
    replies.onNext(items.get(query.getKey()));
    replies.onCompleted();
  }

  @Override
  public void browse(Query query, StreamObserver<Catalog> replies) {
    replies.onNext(Large.REPLY);
    replies.onCompleted();
  }

  @Override
  public void watch(Query query, StreamObserver<Item> observer) {
    ServerCallStreamObserver<Item> replies = (ServerCallStreamObserver<Item>) observer;
    Item item = items.get(query.getKey());
    replies.setOnReadyHandler(
        new Runnable() {
          private int sent;

          @Override
          public void run() {
            while (sent < Items.STREAM_LENGTH && replies.isReady()) {
              replies.onNext(item);
              if (++sent == Items.STREAM_LENGTH) {
                replies.onCompleted();
              }
            }
          }
        });
  }

  /** Built on first use, so that it does not count towards start-up. */
  private static final class Large {
    static final Catalog REPLY = Items.largeReply();
  }
}
