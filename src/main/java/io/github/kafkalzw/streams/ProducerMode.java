package io.github.kafkalzw.streams;

import io.github.kafkalzw.streams.setup.StreamsSettings;
import io.github.kafkalzw.streams.setup.TopicSetup.Topics;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.streams.StreamsConfig;
import org.jspecify.annotations.Nullable;

/**
 * How the producers of one run of Streams send. Thread-safe.
 *
 * <p>A broker limits a batch as it is sent, so an input can hold a record that only a compressing
 * producer gets through. A producer's compression is fixed, and a transaction has one producer. So
 * for such a record the app runs Streams again in a stronger mode, for as long as that is needed.
 */
final class ProducerMode {
  /** Every client reads gzip. zstd finds repeats that lie further apart. */
  private static final List<String> STRONGER = List.of("gzip", "zstd");

  private final StreamsConfig config;
  private final boolean imposed;
  private final BatchCodec codec;
  private final int maxBytes;
  private final List<ProducerMode> stronger;
  private volatile long lastNeeded = System.nanoTime();

  /** Ends a run of Streams at a record that needs a stronger mode. */
  static final class Needed extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final String compressionType;
    private final String input;

    Needed(String story, String input, ProducerMode mode) {
      super(story);
      this.input = input;
      this.compressionType = mode.codec.type().name;
    }

    String input() {
      return input;
    }

    String compressionType() {
      return compressionType;
    }
  }

  /** With the user's compression, or else with {@code imposed} if that is not null. */
  ProducerMode(StreamsSettings settings, List<Topics> topics, @Nullable String imposed) {
    this.config = settings.forStreams(topics, imposed);
    Map<String, Object> producer = config.getProducerConfigs("");
    BatchCodec set = BatchCodec.of(name -> String.valueOf(producer.getOrDefault(name, "")).strip());
    int next = imposed == null ? 0 : STRONGER.indexOf(imposed) + 1;
    this.imposed = imposed != null;
    this.codec = Objects.requireNonNullElse(set, BatchCodec.NONE);
    this.maxBytes = StreamsSettings.maxSendBytes(config);
    this.stronger =
        settings.compressionType().isPresent()
            ? List.of()
            : STRONGER.stream()
                .skip(next)
                .map(type -> new ProducerMode(settings, topics, type))
                .toList();
  }

  StreamsConfig config() {
    return config;
  }

  BatchCodec codec() {
    return codec;
  }

  /** The largest record that the producer takes, which it measures before compression. */
  int maxBytes() {
    return maxBytes;
  }

  /** Only ever later ones, so that two records cannot send the app back and forth. */
  List<ProducerMode> stronger() {
    return stronger;
  }

  void markNeeded() {
    lastNeeded = System.nanoTime();
  }

  /** Whether the app chose this mode, and no record has needed it for that long. */
  boolean isIdleFor(Duration time) {
    return imposed && System.nanoTime() - lastNeeded > time.toNanos();
  }
}
