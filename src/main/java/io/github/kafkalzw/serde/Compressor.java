package io.github.kafkalzw.serde;

import io.github.kafkalzw.codec.CodecException;
import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.host.OnDemand;
import io.github.kafkalzw.metrics.Coding;
import io.github.kafkalzw.metrics.Operation;
import io.github.kafkalzw.metrics.WriterBeans;
import io.github.kafkalzw.metrics.WriterCodings;
import io.github.kafkalzw.settings.LzwConfig;
import io.github.kafkalzw.writing.ValueWriter;
import org.apache.kafka.common.errors.SerializationException;
import org.jspecify.annotations.Nullable;

/** The serializer's work on bytes, under one set of settings. Thread-safe. */
final class Compressor {
  private final ValueWriter writer;
  private final ValueWriter stableWriter;
  private final WriterCodings codings;
  private final @Nullable Reporting reporting;
  private final @Nullable OnDemand<WriterBeans> beans;

  Compressor(Setup setup) {
    LzwConfig config = setup.config();
    stableWriter = ValueWriter.forKeys(config);
    writer = setup.isKey() ? stableWriter : new ValueWriter(config);
    codings = new WriterCodings(writer, config.bits());
    reporting = Reporting.ifEnabled(Operation.COMPRESS, setup);
    beans =
        setup.isKey() || config.mode() != LzwConfig.Mode.DICTIONARY
            ? null
            : new OnDemand<>(
                config.client().host(),
                () -> new WriterBeans(setup.configs(), codings),
                WriterBeans::close);
  }

  /**
   * A foreign-key join serializes values again under these names, and compares their hashes. Bytes
   * that changed with the dictionary would make it drop results. They are the name of its
   * subscription topic, as a user has named the join or else as Streams has, and a suffix.
   */
  static boolean isPseudoTopic(@Nullable String topic) {
    // One comparison settles it for nearly every record.
    return topic != null
        && topic.length() > 3
        && topic.charAt(topic.length() - 3) == '-'
        && (topic.endsWith("-topic-vh")
            || topic.endsWith("-topic-pk")
            || topic.endsWith("-topic-fk"))
        && (topic.contains("-subscription-registration-topic-")
            || topic.contains("KTABLE-FK-JOIN-SUBSCRIPTION-REGISTRATION-"));
  }

  byte @Nullable [] compress(@Nullable String topic, byte @Nullable [] record) {
    try {
      if (isPseudoTopic(topic)) {
        return record == null ? null : stableWriter.write(record, null);
      }
      if (beans != null && topic != null) {
        beans.get().show(topic);
      }
      if (reporting != null) {
        return compressAndCount(topic, record, reporting);
      }
      return record == null ? null : writer.write(topic, record);
    } catch (CodecException e) {
      throw new SerializationException(
          "Cannot compress a record for "
              + topic
              + ": "
              + e.getMessage()
              + ". Raise "
              + LzwConfig.MAX_RECORD_BYTES
              + ", on readers first.",
          e);
    }
  }

  /** With {@code mayGoOn}, what was learned is kept for a while, for the next producer. */
  void close(boolean mayGoOn) {
    if (mayGoOn) {
      writer.closeSoon();
    } else {
      writer.close();
    }
    if (reporting != null) {
      reporting.close();
    }
    if (beans != null) {
      beans.close();
    }
  }

  private byte @Nullable [] compressAndCount(
      @Nullable String topic, byte @Nullable [] record, Reporting counts) {
    Dictionary dictionary = writer.offer(topic, record == null ? new byte[0] : record);
    Coding coding = codings.of(topic, dictionary);
    if (record == null) {
      counts.reporter().count(topic, coding, 0, 0, 0);
      return null;
    }
    try {
      long start = System.nanoTime();
      byte[] value = writer.write(record, dictionary);
      counts
          .reporter()
          .count(topic, coding, record.length, value.length, System.nanoTime() - start);
      return value;
    } catch (CodecException e) {
      counts.reporter().countError(topic, coding, e);
      throw e;
    }
  }
}
