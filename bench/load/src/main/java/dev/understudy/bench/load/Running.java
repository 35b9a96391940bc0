package dev.understudy.bench.load;

import com.google.protobuf.Empty;
import com.google.protobuf.Message;
import io.grpc.CallOptions;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.MethodDescriptor;
import io.grpc.StatusRuntimeException;
import io.grpc.protobuf.ProtoUtils;
import io.grpc.stub.ClientCalls;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** A side's process, from its launch and first correct reply to its end. */
final class Running implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofMinutes(2);

  final Side side;
  final int port = freePort();
  final int httpPort = freePort();
  final ManagedChannel channel =
      Grpc.newChannelBuilderForAddress("127.0.0.1", port, InsecureChannelCredentials.create())
          .directExecutor()
          .build();

  /** From launch to the first reply. */
  final double startupSeconds;

  /** What the load asks for. A benchmark that fills the server first may replace it. */
  Work work;

  private final Process process;

  Running(Side side, Path scratch) throws IOException, InterruptedException {
    this.side = side;
    this.work = side.work();
    List<String> command = new ArrayList<>(side.command());
    command.replaceAll(word -> word.equals(Side.HTTP_PORT) ? String.valueOf(httpPort) : word);
    command.add(String.valueOf(port));
    Path log = Files.createTempFile(scratch, "server", ".log");
    ProcessBuilder builder =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile());
    builder.environment().merge("JAVA_OPTS", side.javaOptions(), (own, ours) -> own + " " + ours);
    long launched = System.nanoTime();
    process = builder.start();
    Runtime.getRuntime().addShutdownHook(new Thread(process::destroyForcibly));
    while (!isListening()) {
      if (!process.isAlive() || System.nanoTime() - launched > PATIENCE.toNanos()) {
        throw new IOException(side.name() + " did not start:\n" + Files.readString(log));
      }
      Thread.sleep(4);
    }
    // grpcmock listens before it has its stubs.
    while (!answersCorrectly() && System.nanoTime() - launched < PATIENCE.toNanos() / 4) {
      Thread.sleep(4);
    }
    startupSeconds = (System.nanoTime() - launched) / 1e9;
    check();
  }

  static int freePort() throws IOException {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }

  /** Makes the call once, and compares the replies field by field. */
  void check() throws IOException {
    if (!answersCorrectly()) {
      throw new IOException(side.name() + " gives the wrong answer");
    }
  }

  double cpuSeconds() {
    return process.info().totalCpuDuration().orElseThrow().toNanos() / 1e9;
  }

  double residentMegabytes() throws IOException {
    return Tool.number(
            Files.readString(Path.of("/proc/" + process.pid() + "/status")), "VmRSS:\\s+(\\d+)")
        / 1024;
  }

  /** The size of what is reachable, after a full collection. */
  double liveHeapMegabytes() throws IOException, InterruptedException {
    return Tool.number(
            Tool.run("jcmd", process.pid(), "GC.class_histogram"), "Total\\s+\\d+\\s+(\\d+)")
        / (1 << 20);
  }

  @Override
  public void close() {
    channel.shutdownNow();
    process.destroyForcibly().onExit().join();
  }

  private boolean answersCorrectly() {
    MethodDescriptor<Message, Message> method =
        MethodDescriptor.<Message, Message>newBuilder(
                ProtoUtils.marshaller(work.request()),
                ProtoUtils.marshaller(
                    work.replies().isEmpty() ? Empty.getDefaultInstance() : work.replies().get(0)))
            .setFullMethodName("bench." + work.method())
            .setType(MethodDescriptor.MethodType.SERVER_STREAMING)
            .build();
    List<Message> replies = new ArrayList<>();
    try {
      ClientCalls.blockingServerStreamingCall(
              channel,
              method,
              CallOptions.DEFAULT.withDeadlineAfter(1, TimeUnit.MINUTES),
              work.request())
          .forEachRemaining(replies::add);
      return work.isAnsweredBy(replies);
    } catch (StatusRuntimeException e) {
      return work.replies().isEmpty() && String.valueOf(e.getMessage()).contains("nearest stub is");
    }
  }

  private boolean isListening() throws IOException {
    try {
      new Socket(InetAddress.getLoopbackAddress(), port).close();
      return true;
    } catch (ConnectException e) {
      return false;
    }
  }
}
