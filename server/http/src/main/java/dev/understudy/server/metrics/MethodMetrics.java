package dev.understudy.server.metrics;

import io.grpc.Status;
import java.math.BigDecimal;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;

/** The counts of one method. Recording takes no lock, and after the first call no memory. */
final class MethodMetrics {
  /** The upper bounds of the latency buckets. */
  private static final long[] BOUNDS_MICROS = {
    100,
    250,
    500,
    1_000,
    2_500,
    5_000,
    10_000,
    25_000,
    50_000,
    100_000,
    250_000,
    500_000,
    1_000_000,
    2_500_000,
    5_000_000,
    10_000_000,
    60_000_000
  };

  private static final Status.Code[] CODES = Status.Code.values();

  private final Map<String, LongAdder[]> callsByHandler = new ConcurrentHashMap<>();
  private final LongAdder[] buckets = adders(BOUNDS_MICROS.length + 1);
  private final LongAdder totalMicros = new LongAdder();

  void record(String handler, Status.Code code, long micros) {
    LongAdder[] calls = callsByHandler.get(handler);
    if (calls == null) {
      calls = callsByHandler.computeIfAbsent(handler, unused -> adders(CODES.length));
    }
    calls[code.value()].increment();
    int bucket = 0;
    while (bucket < BOUNDS_MICROS.length && micros > BOUNDS_MICROS[bucket]) {
      bucket++;
    }
    buckets[bucket].increment();
    totalMicros.add(micros);
  }

  void writeCalls(Exposition out, String method) {
    new TreeMap<>(callsByHandler)
        .forEach(
            (handler, calls) -> {
              for (Status.Code code : CODES) {
                long count = calls[code.value()].sum();
                if (count > 0) {
                  out.sample(
                      "", count, "method", method, "status", code.name(), "handler", handler);
                }
              }
            });
  }

  void writeLatency(Exposition out, String method) {
    long count = 0;
    for (int i = 0; i < buckets.length; i++) {
      count += buckets[i].sum();
      String bound = i < BOUNDS_MICROS.length ? seconds(BOUNDS_MICROS[i]) : "+Inf";
      out.sample("_bucket", count, "method", method, "le", bound);
    }
    out.sample("_sum", seconds(totalMicros.sum()), "method", method);
    out.sample("_count", count, "method", method);
  }

  private static String seconds(long micros) {
    return BigDecimal.valueOf(micros, 6).stripTrailingZeros().toPlainString();
  }

  private static LongAdder[] adders(int count) {
    LongAdder[] adders = new LongAdder[count];
    for (int i = 0; i < count; i++) {
      adders[i] = new LongAdder();
    }
    return adders;
  }
}
