package io.github.kafkalzw.cli.shared;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarConsumer;
import me.tongfei.progressbar.ProgressBarStyle;
import org.jspecify.annotations.Nullable;

/**
 * A progress bar on standard error. It appears only on a terminal and once the work has taken a
 * while, and is wiped when the work ends.
 */
public final class Progress implements AutoCloseable {
  private static final Duration QUIET_START = Duration.ofMillis(500);
  private static final int COLUMNS = 79;
  private static final int MAX_NAME_LENGTH = 20;

  private final @Nullable ProgressBar bar;

  private Progress(String name, ProgressBarBuilder builder) {
    String shown = Terminal.escape(name);
    builder
        .setTaskName(shown.substring(0, Math.min(shown.length(), MAX_NAME_LENGTH)))
        .setStyle(ProgressBarStyle.ASCII)
        .setUpdateIntervalMillis(200)
        .setConsumer(new Line());
    bar = StandardStream.ERROR.isTerminal() ? builder.build() : null;
  }

  /** Work that ends after that many calls of {@link #step}. */
  public static Progress ofSteps(String name, long steps) {
    return new Progress(name, new ProgressBarBuilder().setInitialMax(steps));
  }

  /** Work that reads that many bytes, or an unknown number if negative, through {@link #watch}. */
  public static Progress ofBytes(String name, long bytes) {
    return new Progress(
        name, new ProgressBarBuilder().setInitialMax(bytes).setUnit(" MiB", 1 << 20));
  }

  public void step() {
    advance(1);
  }

  /** The same stream, whose bulk reads move the bar. */
  public InputStream watch(InputStream in) {
    return new FilterInputStream(in) {
      @Override
      public int read(byte[] bytes, int offset, int length) throws IOException {
        int read = super.read(bytes, offset, length);
        advance(Math.max(0, read));
        return read;
      }
    };
  }

  private void advance(long amount) {
    if (bar != null) {
      bar.stepBy(amount);
    }
  }

  @Override
  public void close() {
    if (bar != null) {
      bar.close();
    }
  }

  /** The terminal's current line, drawn from the bar's own thread. */
  private static final class Line implements ProgressBarConsumer {
    private final long start = System.nanoTime();
    private boolean drawn;
    private boolean closed;

    @Override
    public int getMaxRenderedLength() {
      return COLUMNS;
    }

    @Override
    public synchronized void accept(String rendered) {
      if (!closed && System.nanoTime() - start > QUIET_START.toNanos()) {
        drawn = true;
        System.err.print("\r" + rendered);
        System.err.flush();
      }
    }

    @Override
    public synchronized void close() {
      closed = true;
      if (drawn) {
        System.err.print("\r" + " ".repeat(COLUMNS) + "\r");
        System.err.flush();
      }
    }
  }
}
