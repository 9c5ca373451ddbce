package io.github.kafkalzw.streams;

import io.github.kafkalzw.metrics.Operation;
import io.github.kafkalzw.settings.LzwConfig;
import io.github.kafkalzw.streams.conversion.Compression;
import io.github.kafkalzw.streams.conversion.Conversion;
import io.github.kafkalzw.streams.conversion.Decompression;
import io.github.kafkalzw.streams.conversion.DictionaryWait;
import io.github.kafkalzw.streams.conversion.Recompression;
import java.util.Locale;

/** What the app does to the values. */
public enum Direction {
  COMPRESS,
  DECOMPRESS,
  RECOMPRESS;

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** What the metrics call it. Earlier releases read them too, and know only these two. */
  public Operation operation() {
    return this == DECOMPRESS ? Operation.DECOMPRESS : Operation.COMPRESS;
  }

  Conversion open(LzwConfig config, DictionaryWait wait) {
    return switch (this) {
      case COMPRESS -> new Compression(config, wait);
      case DECOMPRESS -> new Decompression(config, wait);
      case RECOMPRESS -> new Recompression(config, wait);
    };
  }
}
