package io.github.kafkalzw.dictionary;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A frozen LZW dictionary. Immutable and thread-safe. The tables for each direction are built on
 * first use, so a reader does not pay for a writer's.
 */
public final class Dictionary {
  /** No dictionary's stored form is larger. */
  public static final int MAX_FILE_BYTES = DictionaryFile.MAX_BYTES;

  /** What {@link #encode} may write past its limit. */
  public static final int ENCODE_SLACK = 32;

  /** The highest version of the stored form that this release reads. */
  static final int LATEST_VERSION = 2;

  private static final int ID_DIGITS = 8;

  private final Forest forest;
  private final byte[] sha256;
  private final int id;
  private final int entries;
  private volatile @Nullable EncodingTrie encodingTrie;
  private volatile @Nullable DecodingTables decodingTables;

  private Dictionary(Forest forest, byte[] file) {
    this.forest = forest;
    this.sha256 = sha256Of(file);
    this.id = idOfSha256(sha256);
    this.entries = forest.entries();
  }

  /** Goes by way of the stored form, so that no dictionary is used which a reader would refuse. */
  static Dictionary of(Forest forest) {
    return parse(DictionaryFile.write(forest));
  }

  /**
   * Reads the stored form.
   *
   * @throws io.github.kafkalzw.codec.CodecException unless it is a whole, valid dictionary
   */
  public static Dictionary parse(byte[] file) {
    return new Dictionary(DictionaryFile.read(file), file);
  }

  /** The hash that names a stored dictionary. The bytes are not checked. */
  public static byte[] sha256Of(byte[] file) {
    try {
      return MessageDigest.getInstance("SHA-256").digest(file);
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("Every Java runtime has SHA-256", e);
    }
  }

  /** The id of a stored dictionary. The bytes are not checked. */
  public static int idOf(byte[] file) {
    return idOfSha256(sha256Of(file));
  }

  /** An id is its hash's first four bytes, big-endian. */
  public static int idOfSha256(byte[] sha256) {
    return ByteBuffer.wrap(sha256).getInt();
  }

  /** Eight hex digits. */
  public static String formatId(int id) {
    return HexFormat.of().toHexDigits(id);
  }

  /** Reads what {@link #formatId} writes, or throws {@link IllegalArgumentException}. */
  public static int parseId(String text) {
    if (text.length() != ID_DIGITS || !text.chars().allMatch(HexFormat::isHexDigit)) {
      throw new IllegalArgumentException(
          "a dictionary id is eight hex digits, such as 09af3c71, not '" + text + "'");
    }
    return HexFormat.fromHexDigits(text);
  }

  /** The stored form. */
  public byte[] toBytes() {
    return DictionaryFile.write(forest);
  }

  public int fileBytes() {
    return DictionaryFile.size(forest.version(), forest.trees().size(), entries);
  }

  public int id() {
    return id;
  }

  public byte[] sha256() {
    return sha256.clone();
  }

  /** The version of its stored form: 1, or 2, which releases before 1.2 cannot read. */
  public int version() {
    return forest.version();
  }

  /** K. */
  public int bits() {
    return forest.bits();
  }

  public int entries() {
    return entries;
  }

  /** Whether it has reached 2^K entries. */
  public boolean isFull() {
    return entries == 1 << forest.bits();
  }

  /** Whether its encoder searches each record for repeats. */
  public boolean usesRepeats() {
    return forest.repeats();
  }

  /**
   * An estimate, on the high side, of the heap that it takes with both directions' tables built.
   */
  public long memoryBytes() {
    return 8192 + 1024L * forest.trees().size() + 36L * entries + forest.leafBytes();
  }

  /** The same entries under another id. */
  public Dictionary salted() {
    return of(forest.withSalt(forest.salt() + 1));
  }

  /** The phrases that training used most, judged by their code lengths. */
  public List<Phrase> mostUsedPhrases(int count) {
    return PhraseRanking.mostUsed(forest, count);
  }

  /** Builds the encoder's tables now, so that the first record does not wait for them. */
  public void prepareEncoder() {
    encodingTrie();
  }

  /**
   * Writes the record's codes from {@code offset} and returns their end. It gives up once they
   * reach {@code limit}: only an end below the limit marks whole codes. It gives up at once on a
   * record of fewer than eight bytes, which a frame's header would outweigh.
   *
   * @param out has {@link #ENCODE_SLACK} bytes past {@code limit}
   */
  public int encode(byte[] record, byte[] out, int offset, int limit) {
    Objects.checkFromIndexSize(Math.max(offset, limit), ENCODE_SLACK, out.length);
    if (record.length < Long.BYTES) {
      return limit;
    }
    try (DictionaryEncoder encoder = DictionaryEncoder.POOL.borrow()) {
      return encoder.encode(encodingTrie(), forest.repeats(), record, out, offset, limit);
    }
  }

  /** As {@link #encode}, but by the cheapest path through the record, which takes far longer. */
  public int encodeCheapest(byte[] record, byte[] out, int offset, int limit) {
    Objects.checkFromIndexSize(Math.max(offset, limit), ENCODE_SLACK, out.length);
    if (record.length < Long.BYTES) {
      return limit;
    }
    try (CheapestPath path = CheapestPath.POOL.borrow()) {
      return path.encode(encodingTrie(), record, out, offset, limit);
    }
  }

  /** How many phrases, escapes and repeats the record takes. Below eight bytes, its length. */
  public int countCodes(byte[] record) {
    if (record.length < Long.BYTES) {
      return record.length;
    }
    // The dearest way to write a byte, two escapes and the byte, takes less than eight.
    int limit = Math.multiplyExact(8, record.length);
    try (DictionaryEncoder encoder = DictionaryEncoder.POOL.borrow()) {
      byte[] out = encoder.atLeast(limit + ENCODE_SLACK);
      encoder.encode(encodingTrie(), forest.repeats(), record, out, 0, limit);
      return encoder.codes();
    }
  }

  /**
   * The record whose codes lie from {@code offset} to {@code end}.
   *
   * @throws io.github.kafkalzw.codec.CodecException unless those bytes are exactly the codes of a
   *     record of at most {@code maxLength} bytes
   */
  public byte[] decode(byte[] in, int offset, int end, int maxLength) {
    Objects.checkFromToIndex(offset, end, in.length);
    try (DictionaryDecoder decoder = DictionaryDecoder.POOL.borrow()) {
      return decoder.decode(decodingTables(), in, offset, end, maxLength);
    }
  }

  // Threads that race here build equal tables, and one set is kept.
  private EncodingTrie encodingTrie() {
    EncodingTrie built = encodingTrie;
    if (built == null) {
      built = new EncodingTrie(forest);
      encodingTrie = built;
    }
    return built;
  }

  private DecodingTables decodingTables() {
    DecodingTables built = decodingTables;
    if (built == null) {
      built = new DecodingTables(forest);
      decodingTables = built;
    }
    return built;
  }

  /** An entry's text, and the estimated share of all codes that stand for it. */
  @SuppressWarnings("ArrayRecordComponent") // A copy that belongs to the caller.
  public record Phrase(byte[] text, double share) {}
}
