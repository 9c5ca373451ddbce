package io.github.kafkalzw.spec;

import static io.github.kafkalzw.spec.Refusal.require;

import java.util.List;
import java.util.Map;

/** The page's "Frames". */
public final class PlainFrame {
  private static final List<Integer> MARKERS = List.of(0x81, 0x8D, 0x8F, 0x90, 0x9D);

  private PlainFrame() {}

  /** Returns the record in a Kafka value, or throws a {@link Refusal}. */
  public static byte[] read(byte[] value, Map<Integer, PlainDictionary> dictionaries, int limit) {
    if (!isFrame(value)) {
      requireWithin(limit, value.length);
      return value;
    }
    PlainInput input = new PlainInput(value);
    switch (input.next()) {
      case 0x81 -> {
        int id = (int) input.bigEndian(4);
        require(input.remaining() >= 1, "codes follow the id");
        if (!dictionaries.containsKey(id)) {
          throw new Refusal(Refusal.Kind.NO_DICTIONARY, Integer.toHexString(id));
        }
        return dictionaries.get(id).decode(input.rest(), limit);
      }
      case 0x8D -> {
        int k = input.next();
        require(k >= 9 && k <= 20, "K is 9 to 20");
        long length = length(input);
        requireWithin(limit, length);
        return new PlainLzw(k).decode(input.rest(), length);
      }
      case 0x8F -> {
        byte[] record = input.rest();
        require(isFrame(record), "an escaped record starts with a marker");
        requireWithin(limit, record.length);
        return record;
      }
      case 0x90 -> {
        PlainDigests.requireCrc(value);
        byte[] inner = input.next(input.remaining() - 4);
        require(inner.length >= 1 && inner[0] != (byte) 0x90, "one checksum wraps a value");
        return read(inner, dictionaries, limit);
      }
      default -> {
        int version = input.next();
        require(version >= 2, "a later version is 2 or more");
        throw new Refusal(Refusal.Kind.NEWER_FORMAT, "version " + version);
      }
    }
  }

  private static boolean isFrame(byte[] value) {
    return value.length > 0 && MARKERS.contains(value[0] & 0xFF);
  }

  private static long length(PlainInput input) {
    long length = 0;
    for (int group = 0; ; group++) {
      require(group < 5, "a length has at most 5 bytes");
      int next = input.next();
      length += (long) (next % 128) << (7 * group);
      if (next < 128) {
        require(next != 0, "a length's last byte is not 00");
        require(length <= Integer.MAX_VALUE, "a length is below 2^31");
        return length;
      }
    }
  }

  private static void requireWithin(int limit, long length) {
    if (length > limit) {
      throw new Refusal(Refusal.Kind.TOO_LARGE, length + " bytes");
    }
  }
}
