package io.github.kafkalzw.analysis;

import io.github.kafkalzw.batches.BatchSample;
import io.github.kafkalzw.batches.BatchSampler;
import io.github.kafkalzw.codec.CodecException;
import io.github.kafkalzw.reading.ValueReader;
import io.github.kafkalzw.settings.LzwConfig;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;

/**
 * The latest committed records of a topic that the user has named.
 *
 * @param config what it was read with
 * @param values the same records' values, oldest first; a frame counts as the record that it holds
 */
public record TopicSample(String topic, LzwConfig config, BatchSample batches, Sample values) {
  /**
   * Takes the sample.
   *
   * @throws SampleException if the topic is missing or may not be read
   */
  public static TopicSample read(String topic, LzwConfig config) {
    BatchSample batches;
    try (BatchSampler sampler = new BatchSampler(config.client())) {
      batches = sampler.sample(topic);
    } catch (UnknownTopicOrPartitionException e) {
      throw new SampleException("The topic " + topic + " does not exist. Check its name.");
    } catch (TopicAuthorizationException e) {
      throw new SampleException(
          "This user lacks the READ right on the topic "
              + topic
              + ". Grant it with kafka-acls.sh.");
    }
    if (batches.records() == 0 && batches.passedOverLarge()) {
      throw new SampleException(topic + ": " + Assessment.TOO_LARGE);
    }
    try (ValueReader reader = new ValueReader(config)) {
      Sample values = new Sample("topic " + topic, latestRecords(batches.values(), reader));
      return new TopicSample(topic, config, batches, values);
    }
  }

  /** Frames grow when they are decoded, so not all of them may fit in a sample. */
  private static List<byte[]> latestRecords(List<byte[]> values, ValueReader reader) {
    List<byte[]> records = new ArrayList<>();
    long bytes = 0;
    for (int i = values.size() - 1; i >= 0 && !Sample.isFull(records.size(), bytes); i--) {
      byte[] record = original(values.get(i), reader);
      if (record.length > 0) {
        records.add(record);
        bytes += record.length;
      }
    }
    Collections.reverse(records);
    return records;
  }

  private static byte[] original(byte[] value, ValueReader reader) {
    try {
      return reader.read(value);
    } catch (CodecException notAFrame) {
      // A binary record may start like a frame by chance.
      return value;
    }
  }
}
