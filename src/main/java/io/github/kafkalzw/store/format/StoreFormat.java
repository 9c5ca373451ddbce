package io.github.kafkalzw.store.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.github.kafkalzw.settings.SettingChecks;
import io.github.kafkalzw.store.format.StoreRecord.Junk;
import io.github.kafkalzw.store.format.StoreRecord.Newer;
import io.github.kafkalzw.store.format.StoreRecord.Overwritten;
import io.github.kafkalzw.store.format.StoreRecord.PointerRemoved;
import io.github.kafkalzw.store.format.StoreRecord.Published;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The bytes of the dictionary topic's records. They are stored for ever, so they never change. */
public final class StoreFormat {
  private static final byte[] MAGIC = {'L', 'Z', 'W', 'T'};
  static final int VERSION = 1;
  static final int HEADER_BYTES = MAGIC.length + 1;
  static final int HASH_BYTES = 32;
  private static final int POINTER_BYTES = HEADER_BYTES + HASH_BYTES + Integer.BYTES;
  private static final String POINTER_PREFIX = "current:";
  private static final String MARK_PREFIX = "mark:";
  private static final int MARK_BYTES = HEADER_BYTES + 1;
  private static final Pattern DICTIONARY_KEY = Pattern.compile("[0-9a-f]{64}");

  private StoreFormat() {}

  public static byte[] key(Published published) {
    return key(published.hash());
  }

  /** The key of a dictionary's own record. */
  public static byte[] key(DictionaryHash hash) {
    return hash.hex().getBytes(ISO_8859_1);
  }

  public static byte[] value(Published published) {
    byte[] origin = published.origin().getBytes(ISO_8859_1);
    return header(HEADER_BYTES + 1 + origin.length + published.file().length)
        .put((byte) origin.length)
        .put(origin)
        .put(published.file())
        .array();
  }

  public static byte[] key(Pointer pointer) {
    return pointerKey(pointer.topic());
  }

  public static byte[] pointerKey(String dataTopic) {
    return (POINTER_PREFIX + dataTopic).getBytes(ISO_8859_1);
  }

  public static byte[] value(Pointer pointer) {
    return header(POINTER_BYTES).put(pointer.hash().bytes()).putInt(pointer.sampleBytes()).array();
  }

  public static byte[] key(Mark mark) {
    return (MARK_PREFIX + mark.hash().hex()).getBytes(ISO_8859_1);
  }

  public static byte[] value(Mark mark) {
    return header(MARK_BYTES).put(mark.standing().stored()).array();
  }

  /** Gives a meaning to any bytes, and never throws. */
  public static StoreRecord parse(byte @Nullable [] key, byte @Nullable [] value) {
    String name = key == null ? "" : new String(key, ISO_8859_1);
    if (DICTIONARY_KEY.matcher(name).matches()) {
      return dictionary(new DictionaryHash(name), value);
    }
    if (name.startsWith(POINTER_PREFIX)) {
      String topic = name.substring(POINTER_PREFIX.length());
      if (SettingChecks.isTopic(topic)) {
        return value == null ? new PointerRemoved(topic) : pointer(topic, value);
      }
    }
    if (name.startsWith(MARK_PREFIX)) {
      String hex = name.substring(MARK_PREFIX.length());
      if (DICTIONARY_KEY.matcher(hex).matches()) {
        return new Mark(new DictionaryHash(hex), standing(value));
      }
    }
    if (name.equals(IndexRecord.KEY)) {
      return new StoreRecord.Hint();
    }
    return new Junk("its key names neither a dictionary nor a topic");
  }

  private static StoreRecord dictionary(DictionaryHash hash, byte @Nullable [] value) {
    if (value == null) {
      return new Overwritten(hash);
    }
    if (version(value) > VERSION) {
      return new Newer(hash);
    }
    if (version(value) != VERSION || value.length == HEADER_BYTES) {
      return new Overwritten(hash);
    }
    int originBytes = Byte.toUnsignedInt(value[HEADER_BYTES]);
    int fileStart = HEADER_BYTES + 1 + originBytes;
    if (fileStart > value.length) {
      return new Overwritten(hash);
    }
    byte[] file = Arrays.copyOfRange(value, fileStart, value.length);
    if (!DictionaryHash.ofFile(file).equals(hash)) {
      return new Overwritten(hash);
    }
    String origin = new String(value, HEADER_BYTES + 1, originBytes, ISO_8859_1);
    return new Published(hash, SettingChecks.isTopic(origin) ? origin : "", file);
  }

  private static StoreRecord pointer(String topic, byte[] value) {
    if (version(value) > VERSION) {
      return new Junk("a later release wrote it; upgrade kafka-lzw to follow it");
    }
    if (version(value) != VERSION || value.length != POINTER_BYTES) {
      return new Junk("its value is not a pointer");
    }
    byte[] sha256 = Arrays.copyOfRange(value, HEADER_BYTES, HEADER_BYTES + HASH_BYTES);
    int sampleBytes = ByteBuffer.wrap(value).getInt(HEADER_BYTES + HASH_BYTES);
    return sampleBytes < 0
        ? new Junk("its sample size is negative")
        : new Pointer(topic, DictionaryHash.of(sha256), sampleBytes);
  }

  /** No value is passed over: compaction would leave it in the place of the mark before it. */
  private static Standing standing(byte @Nullable [] value) {
    if (value == null) {
      return Standing.IN_SERVICE;
    }
    boolean understood = version(value) == VERSION && value.length == MARK_BYTES;
    return understood ? Standing.of(value[HEADER_BYTES]) : Standing.RETIRED;
  }

  /** Zero, which no release writes, for a value without the magic number. */
  static int version(byte[] value) {
    boolean hasMagic =
        value.length >= HEADER_BYTES
            && Arrays.equals(value, 0, MAGIC.length, MAGIC, 0, MAGIC.length);
    return hasMagic ? Byte.toUnsignedInt(value[MAGIC.length]) : 0;
  }

  static ByteBuffer header(int valueBytes) {
    return ByteBuffer.allocate(valueBytes).put(MAGIC).put((byte) VERSION);
  }
}
