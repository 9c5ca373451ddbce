package io.github.kafkalzw.streams.conversion;

import io.github.kafkalzw.codec.CodecException;
import io.github.kafkalzw.frame.FrameHeader;
import io.github.kafkalzw.metrics.Coding;
import io.github.kafkalzw.reading.ValueReader;
import io.github.kafkalzw.settings.LzwConfig;
import io.github.kafkalzw.store.StoreException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** Turns frames back into the values that they hold. Any other value passes as it is. */
public final class Decompression implements Conversion, ValueConverter {
  private static final int MAX_CODINGS = 256;

  private final Map<Integer, Coding> codings = new ConcurrentHashMap<>();
  private final ValueReader reader;
  private final DictionaryWait wait;

  public Decompression(LzwConfig config, DictionaryWait wait) {
    this.reader = new ValueReader(config);
    this.wait = wait;
  }

  @Override
  public ValueConverter prepare(String input, String output, Supplier<List<byte[]>> backlog) {
    // Each dictionary is fetched when a frame first names it, whatever the topic.
    return this;
  }

  @Override
  public Result convert(byte[] value) throws BadRecordException {
    try {
      return wait.until(() -> read(value));
    } catch (CodecException | StoreException e) {
      throw BadRecordException.blame(e);
    }
  }

  @Override
  public Coding defaultCoding() {
    return Coding.UNKNOWN;
  }

  @Override
  public void close() {
    reader.close();
  }

  private Result read(byte[] value) {
    Coding coding = codingOf(value);
    long start = System.nanoTime();
    byte[] original = reader.read(value);
    return new Result(original, original.length, coding, System.nanoTime() - start);
  }

  private Coding codingOf(byte[] value) {
    FrameHeader header = FrameHeader.of(value, 0, value.length);
    return switch (header.mode()) {
      case DICTIONARY -> codingOf(header.dictionaryId(), value);
      case RECORD -> Coding.recordMode(header.bits());
      case PLAIN, STORED -> Coding.UNKNOWN;
    };
  }

  private Coding codingOf(int dictionaryId, byte[] frame) {
    Coding coding = codings.get(dictionaryId);
    if (coding == null) {
      // A first reading, off the codec's clock, fetches the dictionary. It goes by the whole frame,
      // so that a checksum can tell a damaged id from a missing dictionary.
      reader.read(frame);
      coding = Coding.of(reader.dictionary(dictionaryId));
      if (codings.size() >= MAX_CODINGS) {
        codings.clear();
      }
      codings.put(dictionaryId, coding);
    }
    return coding;
  }
}
