package io.github.kafkalzw.streams.input;

import static java.util.stream.Collectors.toSet;

import io.github.kafkalzw.streams.counting.Drain;
import io.github.kafkalzw.streams.setup.AppException;
import io.github.kafkalzw.streams.setup.Peers;
import io.github.kafkalzw.streams.setup.TopicAdmin;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.ObjLongConsumer;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerGroupMetadata;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.streams.KafkaClientSupplier;
import org.apache.kafka.streams.StreamsConfig;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The clients of one run of Streams: the usual ones, but the input consumer has an {@link
 * InputReader}, and the producer commits no transaction for an input that has been replaced.
 * Thread-safe.
 */
public final class GuardedClients implements KafkaClientSupplier {
  private static final Logger LOG = LoggerFactory.getLogger(GuardedClients.class);

  /** Short tries, so that one silent broker does not cost the transaction. */
  private static final Duration TRY = Duration.ofSeconds(3);

  private static final int TRIES = 4;

  /** An idle position is committed this often within the time that the broker keeps it. */
  private static final int RENEWALS = 10;

  private static final Duration LONGEST_RENEWAL = Duration.ofMinutes(10);
  private static final Duration BLIND_RENEWAL = Duration.ofMinutes(1);

  private final TopicAdmin admin;
  private final InputIds ids;
  private final Drain drain;
  private final String mark;
  private final ObjLongConsumer<String> onSkip;
  private final Duration renewal;
  private final Set<GuardedProducer> producers = ConcurrentHashMap.newKeySet();
  private final Set<Consumer<byte[], byte[]>> consumers = ConcurrentHashMap.newKeySet();

  /**
   * Asks the cluster how long it keeps offsets.
   *
   * @param mark ends the input consumer's client id, for {@link Peers}
   * @param onSkip gets an input's name and a number of its offsets that will never be read
   */
  public GuardedClients(
      TopicAdmin admin, InputIds ids, Drain drain, String mark, ObjLongConsumer<String> onSkip) {
    this.admin = admin;
    this.ids = ids;
    this.drain = drain;
    this.mark = mark;
    this.onSkip = onSkip;
    this.renewal =
        admin
            .offsetsRetention(TRY)
            .map(retention -> retention.dividedBy(RENEWALS))
            .map(share -> share.compareTo(LONGEST_RENEWAL) < 0 ? share : LONGEST_RENEWAL)
            .orElse(BLIND_RENEWAL);
  }

  /** The settings with which Streams is to be given this supplier. */
  public StreamsConfig configure(StreamsConfig config) {
    Map<String, Object> settings = new HashMap<>(config.originals());
    settings.putAll(StreamsGroupConsumer.settings(this));
    return new StreamsConfig(settings);
  }

  /**
   * Frees the threads that a close does not end. A producer repeats a commit for a deleted topic
   * for minutes, and Streams first finishes a rebalance, which among members with other inputs has
   * no end. The transactions are aborted, so that the next run need not wait for them to expire.
   */
  public void abandon() {
    consumers.forEach(Consumer::wakeup);
    List<GuardedProducer> open = List.copyOf(producers);
    open.forEach(GuardedProducer::abandon);
    try {
      admin.fence(
          open.stream().map(each -> each.transactionalId).filter(Objects::nonNull).toList(), TRY);
    } catch (AppException e) {
      LOG.debug("The broker aborts the transactions when they expire", e);
    }
  }

  InputReader readerFor(Consumer<byte[], byte[]> consumer) {
    consumers.add(consumer);
    return new InputReader(consumer, ids, renewal, drain, onSkip);
  }

  @Override
  public Consumer<byte[], byte[]> getConsumer(Map<String, Object> config) {
    Map<String, Object> marked = new HashMap<>(config);
    marked.put(ConsumerConfig.CLIENT_ID_CONFIG, config.get(ConsumerConfig.CLIENT_ID_CONFIG) + mark);
    return new ClassicGroupConsumer(marked);
  }

  @Override
  public Consumer<byte[], byte[]> getRestoreConsumer(Map<String, Object> config) {
    return new KafkaConsumer<>(config, new ByteArrayDeserializer(), new ByteArrayDeserializer());
  }

  @Override
  public Consumer<byte[], byte[]> getGlobalConsumer(Map<String, Object> config) {
    return getRestoreConsumer(config);
  }

  @Override
  public Producer<byte[], byte[]> getProducer(Map<String, Object> config) {
    GuardedProducer producer = new GuardedProducer(config);
    producers.add(producer);
    return producer;
  }

  @Override
  public Admin getAdmin(Map<String, Object> config) {
    return Admin.create(config);
  }

  private void requireSameTopics(Set<String> topics) {
    for (int attempt = 1; ; attempt++) {
      try {
        ids.requireSame(admin, topics, TRY);
        return;
      } catch (AppException e) {
        if (!(e.getCause() instanceof RetriableException)) {
          throw e;
        }
        if (attempt == TRIES) {
          throw new TimeoutException("No broker says whether the inputs are still the same.");
        }
      }
    }
  }

  private final class GuardedProducer extends KafkaProducer<byte[], byte[]> {
    private final @Nullable String transactionalId;
    private @Nullable Thread waiting;
    private boolean abandoned;
    private boolean lacksOffsets;

    GuardedProducer(Map<String, Object> config) {
      super(config, new ByteArraySerializer(), new ByteArraySerializer());
      this.transactionalId = (String) config.get(ProducerConfig.TRANSACTIONAL_ID_CONFIG);
    }

    /**
     * Streams answers a timeout by committing its other tasks, and with them the whole transaction:
     * the records would be in it, and their offsets not. So a timeout ends the run, and no commit
     * follows any failure.
     */
    @Override
    public void sendOffsetsToTransaction(
        Map<TopicPartition, OffsetAndMetadata> offsets, ConsumerGroupMetadata group) {
      if (lacksOffsets) {
        throw new KafkaException("The transaction lacks its records' offsets.");
      }
      lacksOffsets = true;
      setWaiting(Thread.currentThread());
      try {
        requireSameTopics(offsets.keySet().stream().map(TopicPartition::topic).collect(toSet()));
        super.sendOffsetsToTransaction(ids.stamp(offsets), group);
        lacksOffsets = false;
      } catch (TimeoutException e) {
        throw new KafkaException("The transaction cannot get its records' offsets.", e);
      } finally {
        setWaiting(null);
      }
    }

    /** Closing alone does not fail a request that is being repeated. */
    void abandon() {
      close(Duration.ZERO);
      synchronized (this) {
        abandoned = true;
        if (waiting != null) {
          waiting.interrupt();
        }
      }
    }

    private synchronized void setWaiting(@Nullable Thread thread) {
      waiting = thread;
      if (abandoned) {
        // The thread has yet to leave the group, which an interrupted one cannot.
        Thread.interrupted();
      }
    }

    @Override
    public void close(Duration timeout) {
      super.close(timeout);
      producers.remove(this);
    }
  }

  private final class ClassicGroupConsumer extends KafkaConsumer<byte[], byte[]> {
    private final InputReader reader = readerFor(this);

    ClassicGroupConsumer(Map<String, Object> config) {
      super(config, new ByteArrayDeserializer(), new ByteArrayDeserializer());
    }

    @Override
    public ConsumerRecords<byte[], byte[]> poll(Duration timeout) {
      return reader.poll(() -> super.poll(timeout));
    }

    @Override
    public Map<TopicPartition, OffsetAndMetadata> committed(Set<TopicPartition> partitions) {
      return reader.startFrom(super.committed(partitions));
    }

    @Override
    public void commitSync(Map<TopicPartition, OffsetAndMetadata> offsets) {
      super.commitSync(reader.toCommit(offsets));
    }

    @Override
    public void close(CloseOptions options) {
      super.close(reader.closing(options));
    }
  }
}
