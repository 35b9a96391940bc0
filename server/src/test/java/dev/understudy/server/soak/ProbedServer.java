package dev.understudy.server.soak;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.understudy.core.Features;
import dev.understudy.core.RunningServer;
import dev.understudy.server.Main;
import dev.understudy.server.log.LibraryLog;
import dev.understudy.server.log.TerminalLog;
import dev.understudy.settings.Settings;
import io.grpc.netty.shaded.io.netty.buffer.PooledByteBufAllocator;
import io.grpc.netty.shaded.io.netty.util.internal.PlatformDependent;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.lang.management.BufferPoolMXBean;
import java.lang.management.ManagementFactory;
import java.lang.reflect.Method;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import javax.management.ObjectName;

/**
 * The server's process. It takes its settings from the environment, and answers each line of its
 * standard input with its {@link Levels}, having first done what the line says.
 */
final class ProbedServer {
  private final RunningServer server;
  private final PooledByteBufAllocator grpcPool;
  private final List<AutoCloseable> leaks = new ArrayList<>();

  private ProbedServer(RunningServer server) throws ReflectiveOperationException {
    this.server = server;
    Method allocator =
        Class.forName("io.grpc.netty.shaded.io.grpc.netty.Utils")
            .getDeclaredMethod("getByteBufAllocator", boolean.class);
    allocator.setAccessible(true);
    this.grpcPool = (PooledByteBufAllocator) allocator.invoke(null, false);
  }

  public static void main(String[] arguments) throws Exception {
    Main.tuneLibraries();
    TerminalLog log = new TerminalLog(System.err);
    LibraryLog.install(log);
    RunningServer server =
        RunningServer.start(
            Settings.gather(Features.settings(), Map.of(), null, System.getenv()), log);
    // Java starts one thread for all such delays on first use, and keeps it.
    CompletableFuture.delayedExecutor(0, TimeUnit.SECONDS, Runnable::run).execute(() -> {});
    ProbedServer probe = new ProbedServer(server);
    System.out.println(server.addresses().get("grpc") + ":" + server.addresses().get("http"));
    BufferedReader in = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    for (String line = in.readLine(); line != null; line = in.readLine()) {
      probe.obey(line);
      System.out.println(probe.levels().toLine());
    }
    Runtime.getRuntime().halt(0);
  }

  private void obey(String command) throws Exception {
    switch (command) {
      case "measure" -> {}
      case "mend" -> {
        for (AutoCloseable leak : leaks) {
          leak.close();
        }
        leaks.clear();
      }
      default -> leaks.add(leak(command));
    }
  }

  private AutoCloseable leak(String what) throws IOException {
    return switch (what) {
      case "thread" -> {
        CountDownLatch mended = new CountDownLatch(1);
        server.engine().workers().execute(() -> Uninterruptibles.awaitUninterruptibly(mended));
        yield mended::countDown;
      }
      case "socket" -> SocketChannel.open();
      case "timer" -> {
        Future<?> timer = server.engine().timers().schedule(() -> {}, 1, TimeUnit.HOURS);
        yield () -> timer.cancel(false);
      }
      case "gRPC buffer" -> grpcPool.directBuffer(100)::release;
      case "HTTP buffer" -> PooledByteBufAllocator.DEFAULT.directBuffer(100)::release;
      case "direct memory" -> holding(ByteBuffer.allocateDirect(2 * Levels.DIRECT_SLACK));
      case "heap" -> holding(new byte[2 * Levels.HEAP_SLACK]);
      default -> throw new IllegalArgumentException(what);
    };
  }

  private static AutoCloseable holding(Object value) {
    AtomicReference<Object> held = new AtomicReference<>(value);
    return () -> held.set(null);
  }

  private Levels levels() throws Exception {
    // This collects the garbage first, so it counts only what is still held.
    String histogram =
        (String)
            ManagementFactory.getPlatformMBeanServer()
                .invoke(
                    new ObjectName("com.sun.management:type=DiagnosticCommand"),
                    "gcClassHistogram",
                    new Object[] {new String[0]},
                    new String[] {String[].class.getName()});
    List<String[]> rows = histogram.lines().map(row -> row.strip().split(" +")).toList();
    Map<Thread, StackTraceElement[]> threads = Thread.getAllStackTraces();
    return new Levels(
        threads.size(),
        threads.entrySet().stream()
            .filter(each -> !isSpare(each.getKey(), each.getValue()))
            .count(),
        sockets(),
        instances(rows, "ScheduledFutureTask"),
        instances(rows, ".EngineCall"),
        grpcPool.pinnedDirectMemory() + PooledByteBufAllocator.DEFAULT.pinnedDirectMemory(),
        directMemory(),
        Long.parseLong(rows.get(rows.size() - 1)[2]));
  }

  /** A pool's thread that has no work, and will end if none comes. */
  private static boolean isSpare(Thread thread, StackTraceElement[] stack) {
    return thread.getName().matches("understudy-(worker|compute|admin)-.*")
        && Arrays.stream(stack).anyMatch(frame -> frame.getMethodName().equals("getTask"));
  }

  private static long instances(List<String[]> histogram, String nameEnding) {
    return histogram.stream()
        .filter(row -> row.length > 3 && row[3].endsWith(nameEnding))
        .mapToLong(row -> Long.parseLong(row[1]))
        .sum();
  }

  private static long sockets() throws IOException {
    try (Stream<Path> open = Files.list(Soak.DESCRIPTORS)) {
      return open.filter(ProbedServer::isSocket).count();
    }
  }

  private static boolean isSocket(Path descriptor) {
    try {
      return Files.readSymbolicLink(descriptor).toString().startsWith("socket:");
    } catch (IOException closedMeanwhile) {
      return false;
    }
  }

  /** Netty keeps its own count where it allocates behind Java's back. */
  private static long directMemory() {
    return Math.max(0, PlatformDependent.usedDirectMemory())
        + ManagementFactory.getPlatformMXBeans(BufferPoolMXBean.class).stream()
            .filter(pool -> pool.getName().equals("direct"))
            .mapToLong(BufferPoolMXBean::getMemoryUsed)
            .sum();
  }
}
