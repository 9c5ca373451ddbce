package io.github.kafkalzw.cli.shared;

import java.util.List;
import java.util.Locale;

/** Byte counts as people read them. */
public final class ByteSize {
  private static final List<String> UNITS = List.of("kB", "MB", "GB", "TB", "PB", "EB");

  private ByteSize() {}

  /** Returns the count in decimal units, such as {@code 950 B} or {@code -1.2 MB}. */
  public static String format(long bytes) {
    if (bytes > -1000 && bytes < 1000) {
      return bytes + " B";
    }
    double scaled = bytes / 1000.0;
    int unit = 0;
    // 999.95 would be rounded to 1000.0.
    while (Math.abs(scaled) >= 999.95) {
      scaled /= 1000;
      unit++;
    }
    return String.format(Locale.ROOT, "%.1f %s", scaled, UNITS.get(unit));
  }
}
