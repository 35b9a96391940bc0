import io.grpc.Server;
import io.grpc.ServerInterceptors;
import io.grpc.netty.NettyServerBuilder;
import io.grpc.protobuf.services.ProtoReflectionServiceV1;
import io.grpc.testing.integration.AbstractInteropTest;
import io.grpc.testing.integration.TestServiceImpl;
import java.net.InetSocketAddress;
import java.util.concurrent.Executors;

/**
 * Serves grpc-java's reference TestService, prints the port, and stops when standard input closes.
 * Its own TestServiceServer would listen on every interface, and has no reflection.
 */
public final class Reference {
  public static void main(String[] args) throws Exception {
    TestServiceImpl service = new TestServiceImpl(Executors.newSingleThreadScheduledExecutor());
    Server server =
        NettyServerBuilder.forAddress(new InetSocketAddress("127.0.0.1", 0))
            .maxInboundMessageSize(AbstractInteropTest.MAX_MESSAGE_SIZE)
            .addService(ServerInterceptors.intercept(service, TestServiceImpl.interceptors()))
            .addService(ProtoReflectionServiceV1.newInstance())
            .build()
            .start();
    System.out.println(server.getPort());
    System.in.readAllBytes();
    System.exit(0);
  }
}
