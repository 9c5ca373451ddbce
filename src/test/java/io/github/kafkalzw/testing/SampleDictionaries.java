package io.github.kafkalzw.testing;

import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.dictionary.DictionaryTrainer;
import io.github.kafkalzw.frame.FrameHeader;
import io.github.kafkalzw.frame.FrameWriter;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;

/** Small dictionaries of {@link SampleRecords}, and frames that need them. */
public final class SampleDictionaries {
  public static final Dictionary ORDERS = DictionaryTrainer.train(SampleRecords.orders(500, 1), 16);
  public static final Dictionary PUMPS =
      DictionaryTrainer.train(SampleRecords.pumpLogs(500, 1), 16);

  /** A record that training never saw. */
  public static final byte[] ORDER = SampleRecords.orders(1, 99).get(0);

  private static List<Dictionary> twins;

  private SampleDictionaries() {}

  /** {@link #ORDER}, compressed with a dictionary of orders. */
  public static byte[] frameFor(Dictionary dictionary) {
    byte[] frame = new FrameWriter(16, false, 1 << 20).write(ORDER, dictionary);
    if (!dictionaryOf(frame).equals(OptionalInt.of(dictionary.id()))) {
      throw new AssertionError("The frame does not need the dictionary");
    }
    return frame;
  }

  /** The id that a value names, if it is a dictionary frame. */
  public static OptionalInt dictionaryOf(byte[] value) {
    FrameHeader header = FrameHeader.of(value, 0, value.length);
    return header.mode() == FrameHeader.Mode.DICTIONARY
        ? OptionalInt.of(header.dictionaryId())
        : OptionalInt.empty();
  }

  /** Two dictionaries of orders that differ but have one id, found by a birthday search. */
  public static synchronized List<Dictionary> withOneId() {
    if (twins == null) {
      Map<Integer, Dictionary> seen = new HashMap<>();
      Dictionary next = DictionaryTrainer.train(SampleRecords.orders(4, 1), 9);
      while (seen.putIfAbsent(next.id(), next) == null) {
        next = next.salted();
      }
      twins = List.of(seen.get(next.id()), next);
    }
    return twins;
  }
}
