package io.github.kafkalzw.benchmark;

import static io.github.kafkalzw.benchmark.Markdown.printHeadings;
import static io.github.kafkalzw.benchmark.Markdown.printRow;
import static io.github.kafkalzw.benchmark.SystemBenchmark.geometricMean;
import static io.github.kafkalzw.testing.TestBroker.get;
import static org.awaitility.Awaitility.await;

import io.github.kafkalzw.benchmark.SystemBenchmark.Workload;
import io.github.kafkalzw.metrics.MetricsRecord;
import io.github.kafkalzw.settings.LzwConfig;
import io.github.kafkalzw.store.DictionaryStore;
import io.github.kafkalzw.streams.AppConfig;
import io.github.kafkalzw.streams.Direction;
import io.github.kafkalzw.streams.LzwApp;
import io.github.kafkalzw.testing.TestBroker;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.Produced;

/**
 * Records a second through the app, and through a topology that only copies. Both run exactly once
 * with the same settings, on one thread and one partition. The clock runs from the first commit to
 * the last but one, so that joining the group and going idle are left out. Beside it stands the
 * stream thread's processor time, which a busy machine disturbs less.
 */
final class AppSpeed {
  private static final int ROUNDS = 2;

  /** A corpus is repeated up to about this cost, in which a record counts as its bytes and more. */
  private static final long INPUT_COST = 240_000_000;

  private static final int RECORD_COST = 600;

  private record Progress(long nanos, long threadNanos, long records) {}

  private record Speed(double recordsPerSecond, double threadNanosPerRecord) {
    static final Speed NONE = new Speed(0, Double.POSITIVE_INFINITY);

    Speed better(Speed other) {
      return new Speed(
          Math.max(recordsPerSecond, other.recordsPerSecond),
          Math.min(threadNanosPerRecord, other.threadNanosPerRecord));
    }

    static Speed mean(List<Speed> all) {
      return new Speed(
          geometricMean(all.stream().mapToDouble(Speed::recordsPerSecond)),
          geometricMean(all.stream().mapToDouble(Speed::threadNanosPerRecord)));
    }
  }

  private record Speeds(Speed copy, Speed app) {}

  private final TestBroker broker;

  AppSpeed(TestBroker broker) {
    this.broker = broker;
  }

  void print(List<Workload> workloads) {
    System.out.printf("Records a second, exactly once, the better of %d runs.%n%n", ROUNDS);
    printHeadings(List.of("Corpus", "Copy only", "App", "App / copy", "Copy, ns", "App, ns"));
    // For the compiler's sake; the result is dropped.
    measure(workloads.get(0));
    List<Speeds> all = new ArrayList<>();
    for (Workload workload : workloads) {
      all.add(measure(workload));
      printSpeeds(workload.name(), all.get(all.size() - 1));
    }
    printSpeeds(
        "**geometric mean**",
        new Speeds(
            Speed.mean(all.stream().map(Speeds::copy).toList()),
            Speed.mean(all.stream().map(Speeds::app).toList())));
  }

  private static void printSpeeds(String name, Speeds speeds) {
    double copy = speeds.copy().recordsPerSecond();
    double app = speeds.app().recordsPerSecond();
    printRow(
        List.of(
            name,
            String.format(Locale.ROOT, "%,.0f", copy),
            String.format(Locale.ROOT, "%,.0f", app),
            String.format(Locale.ROOT, "%.2f", app / copy),
            String.format(Locale.ROOT, "%,.0f", speeds.copy().threadNanosPerRecord()),
            String.format(Locale.ROOT, "%,.0f", speeds.app().threadNanosPerRecord())));
  }

  private Speeds measure(Workload workload) {
    String input = broker.createTopic("in", 1);
    long records = fill(input, workload.records());
    Speed copy = Speed.NONE;
    Speed app = Speed.NONE;
    for (int round = 0; round < ROUNDS; round++) {
      copy = copy.better(copySpeed(input, records));
      app = app.better(appSpeed(input, records, workload));
    }
    delete(input);
    return new Speeds(copy, app);
  }

  private long fill(String topic, List<byte[]> values) {
    Map<String, Object> config = broker.clientConfig();
    config.put("batch.size", 256 << 10);
    long records = 0;
    try (var producer =
        new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer())) {
      for (long cost = 0; cost < INPUT_COST; records++) {
        byte[] value = values.get((int) (records % values.size()));
        // A record that went missing would make the run time out.
        var unused = producer.send(new ProducerRecord<>(topic, value));
        cost += RECORD_COST + value.length;
      }
    }
    return records;
  }

  private Speed copySpeed(String input, long records) {
    String output = broker.createTopic("copy", 1);
    StreamsBuilder builder = new StreamsBuilder();
    builder.stream(input, Consumed.with(Serdes.ByteArray(), Serdes.ByteArray()))
        .to(output, Produced.with(Serdes.ByteArray(), Serdes.ByteArray()));
    Map<String, Object> settings = broker.clientConfig();
    settings.put(StreamsConfig.APPLICATION_ID_CONFIG, output);
    settings.put(StreamsConfig.PROCESSING_GUARANTEE_CONFIG, StreamsConfig.EXACTLY_ONCE_V2);
    // The one default of the app that bears on speed.
    settings.put(StreamsConfig.MAX_TASK_IDLE_MS_CONFIG, StreamsConfig.MAX_TASK_IDLE_MS_DISABLED);
    try (KafkaStreams streams = new KafkaStreams(builder.build(), new StreamsConfig(settings))) {
      streams.start();
      return speedOf(output, records);
    } finally {
      delete(output);
    }
  }

  /** The state in which a topic spends its life: with a dictionary that has stopped growing. */
  private Speed appSpeed(String input, long records, Workload workload) {
    String output = broker.createTopic("lzw", 1);
    Map<String, Object> settings = broker.clientConfig();
    settings.put(LzwConfig.DICTIONARY_LEARN, "off");
    try (DictionaryStore store = new DictionaryStore(new LzwConfig(settings))) {
      store.publishAsCurrent(workload.dictionary(), output);
    }
    AppConfig config = new AppConfig(Direction.COMPRESS, input, output, "metrics", settings);
    List<MetricsRecord> reports = new CopyOnWriteArrayList<>();
    Speed speed;
    try (LzwApp app = new LzwApp(config, reports::add)) {
      app.start();
      speed = speedOf(config.applicationId(), records);
    } finally {
      delete(output);
    }
    long compressed =
        reports.stream()
            .filter(report -> report.coding().dictionaryId() != null)
            .mapToLong(report -> report.counts().records())
            .sum();
    if (compressed < records) {
      throw new IllegalStateException("The dictionary served " + compressed + " of " + records);
    }
    return speed;
  }

  private Speed speedOf(String group, long records) {
    List<Progress> commits = new ArrayList<>(List.of(new Progress(0, 0, 0)));
    await()
        .atMost(TestBroker.PATIENCE)
        .pollInSameThread()
        .pollInterval(Duration.ofMillis(20))
        .until(
            () -> {
              long done = committed(group);
              if (done < records && done > commits.get(commits.size() - 1).records()) {
                commits.add(new Progress(System.nanoTime(), streamThreadNanos(group), done));
              }
              return done >= records;
            });
    if (commits.size() < 4) {
      throw new IllegalStateException("Too few commits to time on this machine. Raise INPUT_COST.");
    }
    Progress first = commits.get(1);
    Progress last = commits.get(commits.size() - 1);
    double timed = (double) (last.records() - first.records());
    return new Speed(
        1e9 * timed / (double) (last.nanos() - first.nanos()),
        (double) (last.threadNanos() - first.threadNanos()) / timed);
  }

  private static long streamThreadNanos(String applicationId) {
    ThreadMXBean threads = ManagementFactory.getThreadMXBean();
    return Stream.of(threads.getThreadInfo(threads.getAllThreadIds()))
        .filter(Objects::nonNull)
        .filter(thread -> thread.getThreadName().startsWith(applicationId))
        .filter(thread -> thread.getThreadName().endsWith("-StreamThread-1"))
        .mapToLong(thread -> threads.getThreadCpuTime(thread.getThreadId()))
        .sum();
  }

  private long committed(String group) {
    return get(broker.admin().listConsumerGroupOffsets(group).partitionsToOffsetAndMetadata())
        .values()
        .stream()
        .mapToLong(OffsetAndMetadata::offset)
        .sum();
  }

  private void delete(String topic) {
    get(broker.admin().deleteTopics(List.of(topic)).all());
  }
}
