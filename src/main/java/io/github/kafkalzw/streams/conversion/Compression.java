package io.github.kafkalzw.streams.conversion;

import io.github.kafkalzw.codec.CodecException;
import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.metrics.Coding;
import io.github.kafkalzw.metrics.WriterCodings;
import io.github.kafkalzw.settings.LzwConfig;
import io.github.kafkalzw.writing.ValueWriter;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns values into frames, with their output topic's current dictionary once there is one. */
public final class Compression implements Conversion {
  private static final Logger LOG = LoggerFactory.getLogger(Compression.class);

  private static final String FRAMES =
      "as LZW frames. Consumers of the output get these frames, not the text in them. To read"
          + " them first, run --direction recompress";

  private final ValueWriter writer;
  private final boolean off;
  private final String onFrames;
  private final DictionaryWait wait;
  private final WriterCodings codings;

  /** Spares each record the making of its {@link Coding}. */
  private record InUse(Dictionary dictionary, Coding coding) {}

  public Compression(LzwConfig config, DictionaryWait wait) {
    this(config, wait, FRAMES);
  }

  /** {@code onFrames} ends the warning for records that are frames themselves. */
  Compression(LzwConfig config, DictionaryWait wait, String onFrames) {
    this.off = config.mode() == LzwConfig.Mode.OFF;
    this.onFrames = onFrames;
    this.wait = wait;
    this.writer = new ValueWriter(config);
    this.codings = new WriterCodings(writer, config.bits());
  }

  @Override
  public ValueConverter prepare(String input, String output, Supplier<List<byte[]>> backlog) {
    ForOutput converter = new ForOutput(input, output);
    Coding coding = wait.until(() -> converter.codingOf(writer.prepare(output, backlog)));
    LOG.info(
        coding.dictionaryId() == null
            ? "Starting in record mode, with no dictionary, for {}."
            : "Starting with dictionary " + coding.dictionaryId() + " for {}.",
        output);
    return converter;
  }

  @Override
  public void close() {
    writer.close();
  }

  private final class ForOutput implements ValueConverter {
    private final String output;
    private final CompressedInputWarning warning;
    private volatile @Nullable InUse inUse;

    ForOutput(String input, String output) {
      this.output = output;
      this.warning = new CompressedInputWarning(input, onFrames, LOG::warn);
    }

    @Override
    public Result convert(byte[] value) throws BadRecordException {
      Dictionary dictionary = writer.offer(output, value);
      try {
        long start = System.nanoTime();
        byte[] frame = writer.write(value, dictionary);
        long nanos = System.nanoTime() - start;
        warning.check(value, off || frame.length < value.length);
        return new Result(frame, value.length, codingOf(dictionary), nanos);
      } catch (CodecException e) {
        throw BadRecordException.blame(e);
      }
    }

    @Override
    public Coding defaultCoding() {
      return codingOf(writer.inUse(output));
    }

    private Coding codingOf(@Nullable Dictionary dictionary) {
      if (dictionary == null) {
        return codings.of(output, null);
      }
      InUse known = inUse;
      if (known == null || known.dictionary() != dictionary) {
        known = new InUse(dictionary, Coding.of(dictionary));
        inUse = known;
      }
      return known.coding();
    }
  }
}
