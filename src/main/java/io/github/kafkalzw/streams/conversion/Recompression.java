package io.github.kafkalzw.streams.conversion;

import io.github.kafkalzw.codec.CodecException;
import io.github.kafkalzw.frame.FrameHeader;
import io.github.kafkalzw.metrics.Coding;
import io.github.kafkalzw.reading.ValueReader;
import io.github.kafkalzw.settings.LzwConfig;
import io.github.kafkalzw.store.StoreException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/**
 * Reads each value as a consumer would, and compresses the record for the output. A consumer takes
 * off one frame, so that is all that is taken off here: a record may itself look like a frame.
 */
public final class Recompression implements Conversion {
  private static final String INNER_FRAMES =
      "as frames within frames. Consumers get the inner ones, which still need their dictionaries."
          + " To take off both, run --direction decompress first, and recompress its output";

  private final ValueReader reader;
  private final Compression compression;
  private final DictionaryWait wait;

  public Recompression(LzwConfig config, DictionaryWait wait) {
    this.reader = new ValueReader(config);
    this.compression = new Compression(config, wait, INNER_FRAMES);
    this.wait = wait;
  }

  @Override
  public ValueConverter prepare(String input, String output, Supplier<List<byte[]>> backlog) {
    ValueConverter compressor = compression.prepare(input, output, backlog);
    return new ValueConverter() {
      @Override
      public Result convert(byte[] value) throws BadRecordException {
        return compressor.convert(read(value));
      }

      @Override
      public Coding defaultCoding() {
        return compressor.defaultCoding();
      }
    };
  }

  @Override
  public UnaryOperator<byte[]> sampleReader() {
    // A missing dictionary is waited for once, and not again for each of its frames.
    Set<Integer> missing = new HashSet<>();
    return value -> {
      try {
        FrameHeader header = FrameHeader.of(value, 0, value.length);
        if (header.mode() == FrameHeader.Mode.DICTIONARY
            && missing.contains(header.dictionaryId())) {
          return new byte[0];
        }
        return read(value);
      } catch (BadRecordException bad) {
        if (bad.fault() == Fault.MISSING_DICTIONARY) {
          missing.add(FrameHeader.of(value, 0, value.length).dictionaryId());
        }
        return new byte[0];
      } catch (CodecException badHeader) {
        return new byte[0];
      }
    };
  }

  @Override
  public void close() {
    try (reader) {
      compression.close();
    }
  }

  private byte[] read(byte[] value) throws BadRecordException {
    try {
      return wait.until(() -> reader.read(value));
    } catch (CodecException | StoreException e) {
      throw BadRecordException.blame(e);
    }
  }
}
