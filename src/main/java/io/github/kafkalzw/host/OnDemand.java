package io.github.kafkalzw.host;

import java.time.Duration;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Something of a serde's that is opened on first use, and again after it was closed: half of a
 * serde is often never used, and frameworks hand one serde to many clients, each of which closes
 * it. It also closes when the serde is abandoned. Thread-safe.
 */
public final class OnDemand<T> {
  /** Long enough for the next producer to come, and short enough to pass for a close. */
  private static final Duration LINGER = Duration.ofSeconds(30);

  private final HostLoader host;
  private final Supplier<T> open;
  private final Consumer<T> close;
  private volatile @Nullable Opened<T> opened;

  private record Opened<T>(T value, Cleanup cleanup) {}

  /** Neither {@code close} nor what is opened may refer to the serde, or it is never collected. */
  public OnDemand(HostLoader host, Supplier<T> open, Consumer<T> close) {
    this.host = host;
    this.open = open;
    this.close = close;
  }

  public T get() {
    T value = ifOpen();
    return value != null ? value : open();
  }

  /** Opens nothing. */
  public @Nullable T ifOpen() {
    Opened<T> now = opened;
    return now == null || now.cleanup().hasRun() ? null : now.value();
  }

  public void close() {
    letGo().ifPresent(Cleanup::run);
    RecordMethodCache.clear();
  }

  /** Leaves it open for a while, for whoever comes next. */
  public void closeSoon() {
    letGo().ifPresent(cleanup -> cleanup.runAfter(LINGER));
  }

  private synchronized Optional<Cleanup> letGo() {
    Optional<Cleanup> cleanup = Optional.ofNullable(opened).map(Opened::cleanup);
    opened = null;
    return cleanup;
  }

  private synchronized T open() {
    T present = ifOpen();
    if (present != null) {
      return present;
    }
    T value = open.get();
    // A lambda that read the field would keep this object from being collected.
    Consumer<T> closer = close;
    opened = new Opened<>(value, Cleanup.register(this, host, () -> closer.accept(value)));
    return value;
  }
}
