package io.github.kafkalzw.spec;

import static io.github.kafkalzw.spec.Refusal.Kind.MALFORMED;
import static io.github.kafkalzw.spec.Refusal.Kind.NO_DICTIONARY;
import static io.github.kafkalzw.spec.Refusal.Kind.TOO_LARGE;

import io.github.kafkalzw.container.Container;
import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.frame.FrameReader;
import io.github.kafkalzw.frame.FrameWriter;
import io.github.kafkalzw.store.format.StoreRecordMeaning;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.function.Supplier;

/**
 * Gives the same bytes to the product and to the plain reader, and fails unless they agree. It
 * keeps the dictionaries that it has read. Not thread-safe.
 */
public final class BothReaders {
  /** Past this, a frame that is too large is not followed further in search of a fault. */
  private static final int FOLLOWED_BYTES = 4 << 20;

  private static final int MARGIN = 11;

  private final Map<Integer, Dictionary> products = new HashMap<>();
  private final Map<Integer, PlainDictionary> plains = new HashMap<>();

  /** Reads a dictionary file. The outcome's bytes are its id. */
  public Outcome dictionary(byte[] file) {
    return agreed(
        file,
        () -> {
          Dictionary dictionary = Dictionary.parse(file);
          if (!Arrays.equals(dictionary.toBytes(), file)) {
            throw new AssertionError("The dictionary exports other bytes than " + hex(file));
          }
          products.put(dictionary.id(), dictionary);
          return ByteBuffer.allocate(4).putInt(dictionary.id()).array();
        },
        () -> {
          PlainDictionary dictionary = new PlainDictionary(file);
          plains.put(dictionary.id(), dictionary);
          return ByteBuffer.allocate(4).putInt(dictionary.id()).array();
        });
  }

  /** Reads a Kafka value: the product does so alone, and again from amid other bytes. */
  public Outcome frame(byte[] value, int limit) {
    byte[] amid = new byte[value.length + 2 * MARGIN];
    Arrays.fill(amid, (byte) 0xB5);
    System.arraycopy(value, 0, amid, MARGIN, value.length);
    Outcome plain = Outcome.of(() -> PlainFrame.read(value, plains, limit));
    requireFrameOutcome(value, productFrame(amid, MARGIN, value.length, limit), plain);
    Outcome product = productFrame(value, 0, value.length, limit);
    requireFrameOutcome(value, product, plain);
    return product;
  }

  private Outcome productFrame(byte[] bytes, int offset, int length, int limit) {
    return Outcome.of(() -> new FrameReader(limit).read(bytes, offset, length, this::product));
  }

  private Dictionary product(int id) {
    if (!products.containsKey(id)) {
      throw new Refusal(NO_DICTIONARY, Dictionary.formatId(id));
    }
    return products.get(id);
  }

  /** A frame that passes the limit and then breaks a rule may be refused for either. */
  private void requireFrameOutcome(byte[] value, Outcome product, Outcome plain) {
    boolean faultPastLimit =
        product.refusal() == MALFORMED
            && plain.refusal() == TOO_LARGE
            && !Outcome.of(() -> PlainFrame.read(value, plains, FOLLOWED_BYTES)).accepted();
    if (!faultPastLimit) {
      requireSame(value, product, plain);
    }
  }

  /** Has the product write the record in record mode, reads it back, and returns the value. */
  public byte[] roundTrip(byte[] record, FrameWriter writer) {
    return requireHolds(writer.write(record), record);
  }

  /** The same with a dictionary that was read before. */
  public byte[] roundTrip(byte[] record, FrameWriter writer, int id) {
    return requireHolds(writer.write(record, product(id)), record);
  }

  /** Like a round trip, but in dictionary mode whatever a writer would choose, at both efforts. */
  public void roundTripAsCodes(byte[] record, int id) {
    int limit = 8 * record.length + 16;
    byte[] codes = new byte[limit + Dictionary.ENCODE_SLACK];
    if (record.length >= Long.BYTES) {
      int end = product(id).encode(record, codes, 0, limit);
      requireHolds(dictionaryFrame(id, Arrays.copyOf(codes, end)), record);
      end = product(id).encodeCheapest(record, codes, 0, limit);
      requireHolds(dictionaryFrame(id, Arrays.copyOf(codes, end)), record);
    }
  }

  /** Fails unless the value holds the record, under the tightest limit that allows it. */
  public byte[] requireHolds(byte[] value, byte[] record) {
    requireSame(value, frame(value, record.length), Outcome.of(() -> record));
    return value;
  }

  public static byte[] dictionaryFrame(int id, byte[] codes) {
    return ByteBuffer.allocate(5 + codes.length).put((byte) 0x81).putInt(id).put(codes).array();
  }

  public static Outcome container(byte[] container) {
    return agreed(container, () -> decompress(container), () -> PlainContainer.read(container));
  }

  private static byte[] decompress(byte[] container) {
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    try {
      Container.decompress(new ByteArrayInputStream(container), file);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return file.toByteArray();
  }

  /** The meaning of a record of the dictionary topic, as {@link PlainTopicRecord} words it. */
  public static String topicRecord(byte[] key, byte[] value) {
    return agreed(StoreRecordMeaning.of(key, value), PlainTopicRecord.read(key, value));
  }

  /** What the value of an index record means at an offset. */
  public static String indexRecord(byte[] value, long offset) {
    return agreed(
        StoreRecordMeaning.ofIndex(value, offset), PlainTopicRecord.readIndex(value, offset));
  }

  /** What an index record's header of marks means. */
  public static String indexMarks(byte[] value) {
    return agreed(StoreRecordMeaning.ofMarks(value), PlainTopicRecord.readMarks(value));
  }

  private static String agreed(String product, String plain) {
    if (!product.equals(plain)) {
      throw new AssertionError("The product reads " + product + ", not " + plain);
    }
    return product;
  }

  /** Runs any two readers of one input. */
  public static Outcome agreed(byte[] input, Supplier<byte[]> product, Supplier<byte[]> plain) {
    Outcome outcome = Outcome.of(product);
    requireSame(input, outcome, Outcome.of(plain));
    return outcome;
  }

  private static void requireSame(byte[] input, Outcome product, Outcome expected) {
    if (!product.sameAs(expected)) {
      throw new AssertionError(
          "The product gives " + product + ", not " + expected + ", for " + hex(input));
    }
  }

  private static String hex(byte[] input) {
    return HexFormat.of().formatHex(input, 0, Math.min(input.length, 600));
  }
}
