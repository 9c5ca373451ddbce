package io.github.kafkalzw.fuzz;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.github.kafkalzw.spec.BothReaders;
import io.github.kafkalzw.spec.Golden;
import io.github.kafkalzw.spec.PlainDigests;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * Records of the dictionary topic. The input is a choice of key and value, a length, that many
 * bytes of key, and the value. To get behind the hash, the key may be the hash of the value's end.
 * For an index record, the length chooses the offset instead: if even, the one that the value
 * names.
 */
final class TopicRecordTarget implements Target {
  private static final int AS_GIVEN = 0;
  private static final int HASHED_KEY = 1;
  private static final int POINTER_KEY = 2;
  private static final int NULL_KEY = 3;
  private static final int NULL_VALUE = 4;
  private static final int INDEX = 5;

  /** Where an index record names its own offset. */
  private static final int OFFSET_AT = 5;

  @Override
  public List<byte[]> seeds() {
    String dictionary = "LZWT\1\6ordersLZWD\1 and so on";
    String hash = PlainDigests.sha256(ascii(dictionary.substring(12)));
    String pointer = "LZWT\1" + "h".repeat(32) + "\0\1\0\0";
    Stream<byte[]> others =
        Stream.of(
            Target.input(ascii(hash + dictionary), AS_GIVEN, 64),
            Target.input(ascii(dictionary), HASHED_KEY, 0),
            Target.input(ascii("current:orders" + pointer), AS_GIVEN, 14),
            Target.input(ascii("t".repeat(249) + pointer), POINTER_KEY, 249),
            Target.input(ascii("mark:" + hash + "LZWT\1\2"), AS_GIVEN, 69),
            Target.input(ascii("LZWT\1" + "h".repeat(32) + "\1"), INDEX, 0),
            Target.input(ascii(pointer), NULL_KEY, 0),
            Target.input(ascii("current:a.b"), NULL_VALUE, 11),
            Target.input(ascii(hash), NULL_VALUE, 64));
    Stream<byte[]> indexes =
        Golden.rows("index-records").stream()
            .map(row -> Target.input(Golden.bytes(row[3]), INDEX, 0));
    return Stream.concat(others, indexes).toList();
  }

  @Override
  public boolean check(byte[] input) {
    int use = Target.choice(input, 0) % 6;
    byte[] body = Target.body(input, 2);
    if (use == INDEX) {
      return checkIndex(body, Target.choice(input, 1));
    }
    byte[] given = Arrays.copyOf(body, Math.min(body.length, Target.choice(input, 1)));
    byte[] value = Target.body(body, given.length);
    byte[] key =
        switch (use) {
          case HASHED_KEY ->
              ascii(PlainDigests.sha256(Target.body(value, 6 + Target.choice(value, 5))));
          case POINTER_KEY -> Target.input(given, "current:".chars().toArray());
          case NULL_KEY -> null;
          default -> given;
        };
    String meaning = BothReaders.topicRecord(key, use == NULL_VALUE ? null : value);
    return meaning.startsWith("dictionary") || meaning.startsWith("pointer");
  }

  private static boolean checkIndex(byte[] value, int choice) {
    BothReaders.indexMarks(value);
    boolean own = choice % 2 == 0 && value.length >= OFFSET_AT + Long.BYTES;
    long offset = own ? ByteBuffer.wrap(value).getLong(OFFSET_AT) & Long.MAX_VALUE : choice;
    return BothReaders.indexRecord(value, offset).startsWith("index");
  }

  private static byte[] ascii(String text) {
    return text.getBytes(US_ASCII);
  }
}
