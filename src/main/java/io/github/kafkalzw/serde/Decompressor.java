package io.github.kafkalzw.serde;

import io.github.kafkalzw.codec.CodecException;
import io.github.kafkalzw.frame.FrameHeader;
import io.github.kafkalzw.metrics.Coding;
import io.github.kafkalzw.metrics.Operation;
import io.github.kafkalzw.reading.ValueReader;
import io.github.kafkalzw.settings.LzwConfig;
import io.github.kafkalzw.store.StoreException;
import java.nio.ByteBuffer;
import org.apache.kafka.common.errors.SerializationException;
import org.jspecify.annotations.Nullable;

/** The deserializer's work on bytes, under one set of settings. Thread-safe. */
final class Decompressor {
  private final ValueReader reader;
  private final @Nullable Reporting reporting;

  Decompressor(Setup setup) {
    reader = new ValueReader(setup.config());
    reporting = Reporting.ifEnabled(Operation.DECOMPRESS, setup);
  }

  /** Leaves the buffer's position alone, since the consumer uses the buffer afterwards. */
  byte[] decompress(@Nullable String topic, ByteBuffer value) {
    if (value.hasArray()) {
      return decompress(
          topic, value.array(), value.arrayOffset() + value.position(), value.remaining());
    }
    byte[] copy = new byte[value.remaining()];
    value.get(value.position(), copy);
    return decompress(topic, copy, 0, copy.length);
  }

  byte[] decompress(@Nullable String topic, byte[] value, int offset, int length) {
    try {
      return reporting == null || Compressor.isPseudoTopic(topic)
          ? reader.read(value, offset, length)
          : decompressAndCount(topic, value, offset, length, reporting);
    } catch (CodecException e) {
      String problem = describe(topic, e);
      throw switch (e.reason()) {
        case MALFORMED -> new MalformedFrameException(problem, e);
        case TOO_LARGE ->
            new SerializationException(
                problem + ". Raise " + LzwConfig.MAX_RECORD_BYTES + " to read it.", e);
        case NEWER_FORMAT -> new SerializationException(problem, e);
      };
    } catch (StoreException e) {
      throw new DictionaryUnavailableException(describe(topic, e), e);
    }
  }

  void close() {
    reader.close();
    if (reporting != null) {
      reporting.close();
    }
  }

  private byte[] decompressAndCount(
      @Nullable String topic, byte[] value, int offset, int length, Reporting counts) {
    try {
      long start = System.nanoTime();
      byte[] record = reader.read(value, offset, length);
      long nanos = System.nanoTime() - start;
      counts
          .reporter()
          .count(
              topic, coding(FrameHeader.of(value, offset, length)), record.length, length, nanos);
      return record;
    } catch (CodecException | StoreException e) {
      counts.reporter().countError(topic, Coding.UNKNOWN, e);
      throw e;
    }
  }

  private Coding coding(FrameHeader header) {
    return switch (header.mode()) {
      case DICTIONARY -> Coding.of(reader.dictionary(header.dictionaryId()));
      case RECORD -> Coding.recordMode(header.bits());
      case PLAIN, STORED -> Coding.UNKNOWN;
    };
  }

  private static String describe(@Nullable String topic, RuntimeException failure) {
    return "Cannot decompress a record of " + topic + ": " + failure.getMessage();
  }
}
