package io.github.kafkalzw.benchmark;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.function.UnaryOperator;

/** One call on each of some inputs, and the best time that this has taken so far. */
final class Pass {
  private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

  private final UnaryOperator<byte[]> call;
  private final byte[][] inputs;
  private final double originalBytes;

  /** The last few results, so that the JIT cannot leave any out. */
  private final byte[][] results = new byte[8][];

  private long bestNanos = Long.MAX_VALUE;
  private long leastAllocated = Long.MAX_VALUE;

  Pass(UnaryOperator<byte[]> call, List<byte[]> inputs, double meanOriginalBytes) {
    this.call = call;
    this.inputs = inputs.toArray(byte[][]::new);
    this.originalBytes = meanOriginalBytes * inputs.size();
  }

  /** The thread's own clock, which stands still while another process has the core. */
  static long processorNanos() {
    return THREADS.getCurrentThreadCpuTime();
  }

  void run() {
    long allocated = THREADS.getCurrentThreadAllocatedBytes();
    long start = processorNanos();
    for (int i = 0; i < inputs.length; i++) {
      results[i & 7] = call.apply(inputs[i]);
    }
    long nanos = processorNanos() - start;
    leastAllocated = Math.min(leastAllocated, THREADS.getCurrentThreadAllocatedBytes() - allocated);
    bestNanos = Math.min(bestNanos, nanos);
  }

  double megabytesPerSecond() {
    return 1e3 * originalBytes / (double) bestNanos;
  }

  double bytesAllocatedPerCall() {
    return (double) leastAllocated / inputs.length;
  }
}
