package dev.understudy.bench.load.baseline;

import dev.understudy.bench.load.generated.ShopGrpc;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.concurrent.CountDownLatch;
import org.grpcmock.GrpcMock;

/** grpcmock with a stub for each entry. Argument: {@code PORT}. */
public final class GrpcMockServer {
  private GrpcMockServer() {}

  /** Serves until it is ended. */
  public static void main(String[] args) throws InterruptedException {
    GrpcMock mock =
        GrpcMock.grpcMock(
                NettyServerBuilder.forAddress(
                    new InetSocketAddress(
                        InetAddress.getLoopbackAddress(), Integer.parseInt(args[0]))))
            .build()
            .start();
    for (int n = 0; n < Items.COUNT; n++) {
      mock.register(
          GrpcMock.unaryMethod(ShopGrpc.getGetMethod())
              .withRequest(Items.query(n))
              .willReturn(Items.item(n)));
    }
    new CountDownLatch(1).await();
  }
}
