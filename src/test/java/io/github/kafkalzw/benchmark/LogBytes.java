package io.github.kafkalzw.benchmark;

import static io.github.kafkalzw.benchmark.Markdown.printHeadings;
import static io.github.kafkalzw.benchmark.Markdown.printRow;
import static io.github.kafkalzw.benchmark.SystemBenchmark.geometricMean;
import static io.github.kafkalzw.testing.TestBroker.get;

import io.github.kafkalzw.benchmark.SystemBenchmark.Workload;
import io.github.kafkalzw.frame.FrameWriter;
import io.github.kafkalzw.testing.TestBroker;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.LogDirDescription;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.Node;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** The size of the broker's log for the same records, by compression and depth of batch. */
final class LogBytes {
  static final int DEEPEST_BATCH = 100;

  private static final List<Integer> BATCHES = List.of(1, 10, DEEPEST_BATCH);
  private static final int RECORD_OVERHEAD = 32;

  private enum Method {
    NONE("none", "none", false),
    LZ4("Kafka lz4", "lz4", false),
    ZSTD("Kafka zstd", "zstd", false),
    LZW("LZW", "none", true),
    LZW_AND_ZSTD("LZW + Kafka zstd", "zstd", true);

    final String title;
    final String compressionType;
    final boolean framed;

    Method(String title, String compressionType, boolean framed) {
      this.title = title;
      this.compressionType = compressionType;
      this.framed = framed;
    }
  }

  private final TestBroker broker;
  private final List<Workload> workloads;

  LogBytes(TestBroker broker, List<Workload> workloads) {
    this.broker = broker;
    this.workloads = workloads;
  }

  void print() {
    System.out.println("Bytes in the broker's log for each record, with no keys.");
    System.out.println("The dictionary is stored once, and is not counted.\n");
    List<String> headings = new ArrayList<>(List.of("Corpus", "Records a batch"));
    Stream.of(Method.values()).forEach(method -> headings.add(method.title));
    headings.add("Smallest");
    printHeadings(headings);
    for (int batch : BATCHES) {
      Map<Method, double[]> sizes = new EnumMap<>(Method.class);
      Stream.of(Method.values()).forEach(method -> sizes.put(method, measure(method, batch)));
      for (int i = 0; i < workloads.size(); i++) {
        int corpus = i;
        printSizes(workloads.get(i).name(), batch, method -> sizes.get(method)[corpus]);
      }
      printSizes(
          "**geometric mean**", batch, method -> geometricMean(DoubleStream.of(sizes.get(method))));
    }
    System.out.println();
  }

  private static void printSizes(String name, int batch, ToDoubleFunction<Method> size) {
    List<Object> cells = new ArrayList<>(List.of(name, batch));
    for (Method method : Method.values()) {
      cells.add(String.format(Locale.ROOT, "%.1f", size.applyAsDouble(method)));
    }
    cells.add(Stream.of(Method.values()).min(Comparator.comparingDouble(size)).orElseThrow().title);
    printRow(cells);
  }

  /** Each corpus has a partition, so that one flush sends a batch of each. */
  private double[] measure(Method method, int batch) {
    List<List<byte[]>> values = workloads.stream().map(w -> valuesOf(w, method)).toList();
    int longest = values.stream().flatMap(List::stream).mapToInt(v -> v.length).max().orElseThrow();
    // Twice the need, since the producer closes a compressed batch on an estimate.
    int room = 2 * batch * (longest + RECORD_OVERHEAD) + 1_024;
    String topic =
        broker.createTopic("bytes", values.size(), Map.of("max.message.bytes", "" + room));
    Map<String, Object> config = broker.clientConfig();
    config.put("compression.type", method.compressionType);
    config.put("linger.ms", 60_000);
    config.put("batch.size", room);
    config.put("max.request.size", Math.multiplyExact(room, values.size()));
    config.put("buffer.memory", 2L * room * values.size());
    try (var producer =
        new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer())) {
      int most = values.stream().mapToInt(List::size).max().orElseThrow();
      for (int first = 0; first < most; first += batch) {
        List<Future<RecordMetadata>> sent = new ArrayList<>();
        for (int corpus = 0; corpus < values.size(); corpus++) {
          if (first < values.get(corpus).size()) {
            for (byte[] value : values.get(corpus).subList(first, first + batch)) {
              sent.add(producer.send(new ProducerRecord<>(topic, corpus, null, value)));
            }
          }
        }
        producer.flush();
        sent.forEach(TestBroker::get);
      }
    }
    LogDirDescription log = logFolder();
    return IntStream.range(0, values.size())
        .mapToDouble(
            corpus ->
                (double) log.replicaInfos().get(new TopicPartition(topic, corpus)).size()
                    / values.get(corpus).size())
        .toArray();
  }

  /** As many records as fill whole batches. */
  private static List<byte[]> valuesOf(Workload workload, Method method) {
    FrameWriter writer = new FrameWriter(workload.dictionary().bits(), false, 16 << 20);
    return workload.records().stream()
        .limit(workload.records().size() / DEEPEST_BATCH * (long) DEEPEST_BATCH)
        .map(record -> method.framed ? writer.write(record, workload.dictionary()) : record)
        .toList();
  }

  private LogDirDescription logFolder() {
    Node node = get(broker.admin().describeCluster().nodes()).iterator().next();
    return get(broker.admin().describeLogDirs(List.of(node.id())).allDescriptions())
        .get(node.id())
        .values()
        .iterator()
        .next();
  }
}
