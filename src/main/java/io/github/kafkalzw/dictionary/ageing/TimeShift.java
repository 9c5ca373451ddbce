package io.github.kafkalzw.dictionary.ageing;

import io.github.kafkalzw.dictionary.exclusion.SampleRecord;
import java.util.BitSet;
import java.util.Random;

/** Moves one record's dates, epochs and counters on by a random distance. Not thread-safe. */
final class TimeShift {
  private static final int YEARS = 10;
  private static final int SECONDS_A_YEAR = 365 * 24 * 3600;

  /** Seconds from 2001 to 2065 are taken for an epoch, also in milli-, micro- and nanoseconds. */
  private static final long FIRST_EPOCH = 1_000_000_000;

  private static final long LAST_EPOCH = 3_000_000_000L;
  private static final int EPOCH_DIGITS = 10;
  private static final int MAX_VARINT_BYTES = 9;

  private final Draft draft;
  private final BitSet counters;
  private final DateStamp dates;
  private final long seconds;

  /** What a counter gains, as a share of its value: from 1/256 to 4, evenly by its logarithm. */
  private final double growth;

  /** {@code counters} says where those start. */
  TimeShift(Draft draft, BitSet counters, Random random) {
    this.draft = draft;
    this.counters = counters;
    // The nearer years are the likelier.
    int years = Math.min(random.nextInt(YEARS), random.nextInt(YEARS));
    dates = new DateStamp(draft, years, random);
    seconds = (long) years * SECONDS_A_YEAR + random.nextInt(SECONDS_A_YEAR);
    growth = Math.scalb(1 + random.nextDouble(), 1 - random.nextInt(10));
  }

  SampleRecord apply() {
    for (int start = 0; start < draft.length(); ) {
      int end = draft.digitsEnd(start);
      if (end > start) {
        moveNumber(start, end);
      } else if (draft.isLetter(start)) {
        end = draft.wordEnd(start);
        dates.moveWord(start, end);
      } else {
        end = draft.at(start) >= 0x80 ? moveVarint(start) : start + 1;
      }
      start = Math.max(end, draft.rewritten());
    }
    return draft.finish();
  }

  private void moveNumber(int start, int end) {
    if (dates.moveNumber(start, end)) {
      return;
    }
    int secondsEnd = start + EPOCH_DIGITS;
    int fraction = end - secondsEnd;
    if (fraction >= 0
        && fraction <= 9
        && fraction % 3 == 0
        && isEpoch(draft.value(start, secondsEnd))) {
      draft.replace(start, secondsEnd, draft.value(start, secondsEnd) + seconds);
    } else if (counters.get(start)) {
      long value = draft.value(start, end);
      draft.replace(start, end, value + (long) ((double) value * growth));
    }
  }

  /**
   * Moves an epoch as Avro and Protobuf write it: seven bits a byte, lowest first, and in Avro
   * doubled. Returns the end of the bytes that it has looked at.
   */
  private int moveVarint(int start) {
    long value = 0;
    int end = start;
    do {
      value |= (draft.at(end) & 0x7FL) << (7 * (end - start));
    } while (draft.at(end++) >= 0x80);
    if (end - start <= MAX_VARINT_BYTES && draft.at(end - 1) != 0 && !isUtf8(start, end - 1)) {
      for (long unit = 1; unit <= 1_000_000_000; unit *= 1000) {
        long step = isEpoch(value / unit) ? unit : 2 * unit;
        if (isEpoch(value / step)) {
          draft.replace(start, end, varint(value + seconds * step));
          return end;
        }
      }
    }
    return end - 1;
  }

  /** Whether these bytes, all above 127, are whole characters. */
  private boolean isUtf8(int start, int end) {
    int owed = 0;
    for (int at = start; at < end; at++) {
      int ones = Integer.numberOfLeadingZeros(~draft.at(at) << 24);
      if ((ones == 1) != (owed > 0)) {
        return false;
      }
      owed = ones == 1 ? owed - 1 : ones - 1;
    }
    return owed == 0;
  }

  private static String varint(long value) {
    StringBuilder bytes = new StringBuilder();
    for (long rest = value; rest != 0; rest >>>= 7) {
      bytes.append((char) ((rest & 0x7F) | (rest > 0x7F ? 0x80 : 0)));
    }
    return bytes.toString();
  }

  private static boolean isEpoch(long seconds) {
    return seconds >= FIRST_EPOCH && seconds < LAST_EPOCH;
  }
}
