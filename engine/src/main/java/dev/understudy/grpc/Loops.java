package dev.understudy.grpc;

import io.grpc.internal.SharedResourceHolder;
import io.grpc.netty.shaded.io.netty.channel.EventLoopGroup;
import io.grpc.netty.shaded.io.netty.channel.nio.NioEventLoopGroup;
import io.grpc.netty.shaded.io.netty.util.concurrent.FastThreadLocalThread;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;

/** The transport's threads. */
final class Loops {
  /** Counts its users, and is closed a second after the last has left, as grpc-java's own are. */
  static final SharedResourceHolder.Resource<Loops> SHARED =
      new SharedResourceHolder.Resource<>() {
        @Override
        public Loops create() {
          return new Loops();
        }

        @Override
        public void close(Loops loops) {
          // This runs under a lock that every grpc-java channel needs, so it must not wait.
          loops.shutDown();
        }
      };

  private final List<Thread> threads = new CopyOnWriteArrayList<>();

  @SuppressWarnings("deprecation") // Its successor is missing from older grpc-java releases.
  final EventLoopGroup group =
      new NioEventLoopGroup(
          Runtime.getRuntime().availableProcessors(), (ThreadFactory) this::newThread);

  /** Stops the threads and waits for them. */
  void close() {
    shutDown();
    try {
      for (Thread thread : threads) {
        if (!thread.equals(Thread.currentThread())) {
          thread.join(5000);
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void shutDown() {
    group.shutdownGracefully(0, 2, TimeUnit.SECONDS).isDone();
  }

  private Thread newThread(Runnable task) {
    Thread thread = new FastThreadLocalThread(task, "understudy-grpc-" + (threads.size() + 1));
    thread.setDaemon(true);
    threads.add(thread);
    return thread;
  }
}
