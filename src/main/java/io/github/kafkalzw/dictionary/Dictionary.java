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

  private static final int ID_DIGITS = 8;

  private final Forest forest;
  private final byte[] sha256;
  private final int id;
  private final int entries;
  private volatile @Nullable DictionaryEncoder encoder;
  private volatile @Nullable DictionaryDecoder decoder;

  private Dictionary(Forest forest, byte[] file) {
    this.forest = forest;
    this.sha256 = sha256Of(file);
    this.id = idOfSha256(sha256);
    this.entries = forest.entries();
  }

  static Dictionary of(Forest forest) {
    return new Dictionary(forest, DictionaryFile.write(forest));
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
    return DictionaryFile.size(entries);
  }

  public int id() {
    return id;
  }

  public byte[] sha256() {
    return sha256.clone();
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

  /** What {@code length} bytes like the training sample compress to. */
  public int usualSize(int length) {
    return (int) ((long) length * forest.usualSize() >>> 8);
  }

  /** An estimate from above of the heap that it takes with both directions' tables built. */
  public long memoryBytes() {
    return 300_000 + 40L * entries + forest.leafBytes();
  }

  /** The same entries under another id. */
  public Dictionary salted() {
    return of(
        new Forest(
            forest.bits(),
            forest.repeats(),
            forest.usualSize(),
            forest.salt() + 1,
            forest.trees()));
  }

  /** The phrases that training used most, judged by their code lengths. */
  public List<Phrase> mostUsedPhrases(int count) {
    return PhraseRanking.mostUsed(forest, count);
  }

  /** Builds the encoder's tables now, so that the first record does not wait for them. */
  public void prepareEncoder() {
    encoder();
  }

  /**
   * Writes the record's codes from {@code offset} and returns their end. It gives up once they
   * reach {@code limit}: only an end below the limit marks whole codes.
   *
   * @param out has {@link #ENCODE_SLACK} bytes past {@code limit}
   */
  public int encode(byte[] record, byte[] out, int offset, int limit) {
    Objects.checkFromIndexSize(Math.max(offset, limit), ENCODE_SLACK, out.length);
    return encoder().encode(record, out, offset, limit);
  }

  /**
   * The record whose codes lie from {@code offset} to {@code end}.
   *
   * @throws io.github.kafkalzw.codec.CodecException unless those bytes are exactly the codes of a
   *     record of at most {@code maxLength} bytes
   */
  public byte[] decode(byte[] in, int offset, int end, int maxLength) {
    Objects.checkFromToIndex(offset, end, in.length);
    return decoder().decode(in, offset, end, maxLength);
  }

  // Threads that race here build equal tables, and one set is kept.
  DictionaryEncoder encoder() {
    DictionaryEncoder built = encoder;
    if (built == null) {
      built = new DictionaryEncoder(forest);
      encoder = built;
    }
    return built;
  }

  DictionaryDecoder decoder() {
    DictionaryDecoder built = decoder;
    if (built == null) {
      built = new DictionaryDecoder(forest);
      decoder = built;
    }
    return built;
  }

  /** An entry's text, and the estimated share of all codes that stand for it. */
  @SuppressWarnings("ArrayRecordComponent") // A copy that belongs to the caller.
  public record Phrase(byte[] text, double share) {}
}
