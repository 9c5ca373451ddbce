package io.github.kafkalzw.streams;

import io.github.kafkalzw.testing.SampleRecords;
import io.github.kafkalzw.testing.TestBroker;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** A steady load on a job's input, which outlasts a restart of the broker. */
final class Feed implements AutoCloseable {
  private static final int RECORDS_A_TICK = 20;
  private static final int TICK_MS = 20;

  private final Job job;
  private final int partitions;
  private final KafkaProducer<byte[], byte[]> producer;
  private final ScheduledExecutorService clock = Executors.newSingleThreadScheduledExecutor();
  private final List<Future<RecordMetadata>> sent = new ArrayList<>();
  private final Future<?> ticks;
  private boolean stopped;

  Feed(Job job, int partitions) {
    this.job = job;
    this.partitions = partitions;
    Map<String, Object> config = job.broker.clientConfig();
    config.put("max.block.ms", Integer.MAX_VALUE);
    config.put("delivery.timeout.ms", Integer.MAX_VALUE);
    this.producer =
        new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer());
    this.ticks = clock.scheduleWithFixedDelay(this::send, TICK_MS, TICK_MS, TimeUnit.MILLISECONDS);
  }

  /** Ends the load, and returns the number of records, all of which the broker has. */
  synchronized int stop() {
    stopped = true;
    ticks.cancel(false);
    sent.forEach(TestBroker::get);
    return sent.size();
  }

  @Override
  public void close() {
    clock.shutdownNow();
    producer.close(Duration.ZERO);
  }

  private synchronized void send() {
    if (!stopped) {
      for (byte[] value : SampleRecords.orders(RECORDS_A_TICK, sent.size())) {
        sent.add(producer.send(job.record(sent.size() % partitions, sent.size(), value)));
      }
    }
  }
}
