package io.github.kafkalzw.metrics;

import java.lang.management.ManagementFactory;
import java.util.regex.Pattern;
import javax.management.JMException;
import javax.management.ObjectName;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The counter of one client and topic, shown in JMX. Thread-safe. */
final class SerdeCounters implements SerdeCountersMXBean {
  private static final Logger LOG = LoggerFactory.getLogger(SerdeCounters.class);
  private static final Pattern NEEDS_NO_QUOTES = Pattern.compile("[\\w.-]+");

  final WindowCounter window;

  /** Null where JMX refused the bean; the name may then belong to another. */
  private volatile @Nullable ObjectName registeredAs;

  private SerdeCounters(WindowCounter window) {
    this.window = window;
  }

  static SerdeCounters register(Client client, String topic) {
    var counters = new SerdeCounters(new WindowCounter(topic, System.currentTimeMillis()));
    String name =
        "kafka.lzw:type=serde,operation=%s,application-id=%s,topic=%s"
            .formatted(client.operation().label(), quote(client.applicationId()), quote(topic));
    try {
      var objectName = new ObjectName(name);
      ManagementFactory.getPlatformMBeanServer().registerMBean(counters, objectName);
      counters.registeredAs = objectName;
    } catch (JMException | SecurityException e) {
      LOG.warn("JMX does not show {}: {}", name, e.toString());
    }
    return counters;
  }

  void unregister() {
    unregister(registeredAs);
  }

  static void unregister(@Nullable ObjectName registeredAs) {
    if (registeredAs == null) {
      return;
    }
    try {
      ManagementFactory.getPlatformMBeanServer().unregisterMBean(registeredAs);
    } catch (JMException e) {
      LOG.debug("{} was no longer in JMX", registeredAs, e);
    }
  }

  static String quote(String value) {
    return NEEDS_NO_QUOTES.matcher(value).matches() ? value : ObjectName.quote(value);
  }

  @Override
  public long getRecords() {
    return window.total().records();
  }

  @Override
  public long getErrors() {
    return window.total().errors();
  }

  @Override
  public long getOriginalBytes() {
    return window.total().originalBytes();
  }

  @Override
  public long getCompressedBytes() {
    return window.total().compressedBytes();
  }

  @Override
  public long getCodecNanos() {
    return window.total().codecNanos();
  }

  @Override
  public double getRatio() {
    return window.total().ratio();
  }

  @Override
  public @Nullable String getLastErrorCause() {
    return window.lastErrorCause();
  }
}
