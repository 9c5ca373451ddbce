package io.github.kafkalzw.metrics;

import java.lang.management.ManagementFactory;
import java.lang.ref.WeakReference;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import javax.management.JMException;
import javax.management.ObjectName;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Shows in JMX which dictionary a serializer has for each topic, or why it has none. It counts
 * nothing and needs no metrics topic. Serializers of one application share a bean. Thread-safe.
 */
public final class WriterBeans implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(WriterBeans.class);
  private static final int MAX_TOPICS = 1000;

  /** By name. Guarded by itself, as is {@link #closed}. */
  private static final Map<String, Bean> BEANS = new HashMap<>();

  private final String applicationId;
  private final Set<String> topics = ConcurrentHashMap.newKeySet();

  /** Weak, since JMX would else keep a serializer that nobody closes. */
  private final WeakReference<WriterCodings> codings;

  /** Most serializers have no other. A thread that misses it only looks the topic up. */
  private @Nullable String firstTopic;

  private boolean closed;

  /** The caller keeps {@code codings} reachable for as long as it writes. */
  public WriterBeans(Map<String, ?> clientConfigs, WriterCodings codings) {
    this.applicationId = Client.of(clientConfigs, Operation.COMPRESS).applicationId();
    this.codings = new WeakReference<>(codings);
  }

  /** Makes sure that the topic has a bean. It is cheap enough for each record, and never throws. */
  public void show(String topic) {
    if (topic.equals(firstTopic) || topics.contains(topic) || topics.size() >= MAX_TOPICS) {
      return;
    }
    synchronized (BEANS) {
      if (!closed && topics.add(topic)) {
        firstTopic = Objects.requireNonNullElse(firstTopic, topic);
        BEANS
            .computeIfAbsent(nameOf(topic), name -> new Bean(topic).register(name))
            .writers
            .add(this);
      }
    }
  }

  @Override
  public void close() {
    synchronized (BEANS) {
      closed = true;
      for (String topic : topics) {
        BEANS.computeIfPresent(nameOf(topic), (name, bean) -> bean.without(this));
      }
    }
  }

  private String nameOf(String topic) {
    return "kafka.lzw:type=writer,application-id=%s,topic=%s"
        .formatted(SerdeCounters.quote(applicationId), SerdeCounters.quote(topic));
  }

  private static final class Bean implements WriterStateMXBean {
    final Set<WriterBeans> writers = ConcurrentHashMap.newKeySet();
    private final String topic;

    /** Null where JMX refused the bean, as it does if another class loader has the name. */
    private @Nullable ObjectName registeredAs;

    Bean(String topic) {
      this.topic = topic;
    }

    Bean register(String name) {
      try {
        var objectName = new ObjectName(name);
        ManagementFactory.getPlatformMBeanServer().registerMBean(this, objectName);
        registeredAs = objectName;
      } catch (JMException | SecurityException e) {
        LOG.debug("JMX does not show {}", name, e);
      }
      return this;
    }

    /** Returns null once it has left JMX with its last writer. */
    @Nullable Bean without(WriterBeans writer) {
      writers.remove(writer);
      if (!writers.isEmpty()) {
        return this;
      }
      SerdeCounters.unregister(registeredAs);
      return null;
    }

    @Override
    public @Nullable String getDictionaryId() {
      return worst().dictionaryId();
    }

    @Override
    public @Nullable String getReason() {
      return worst().reason();
    }

    /** A writer without a dictionary is not hidden by one that has. */
    private Coding worst() {
      return writers.stream()
          .map(writer -> writer.codings.get())
          .filter(Objects::nonNull)
          .map(each -> each.now(topic))
          .min(Comparator.comparing(coding -> coding.dictionaryId() != null))
          .orElse(Coding.UNKNOWN);
    }
  }
}
