package io.github.kafkalzw.fuzz;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.github.kafkalzw.spec.BothReaders;
import io.github.kafkalzw.spec.PlainDigests;
import java.util.Arrays;
import java.util.List;

/**
 * Records of the dictionary topic. The input is a choice of key and value, a length, that many
 * bytes of key, and the value. To get behind the hash, the key may be the hash of the value's end.
 */
final class TopicRecordTarget implements Target {
  private static final int AS_GIVEN = 0;
  private static final int HASHED_KEY = 1;
  private static final int POINTER_KEY = 2;
  private static final int NULL_KEY = 3;
  private static final int NULL_VALUE = 4;

  @Override
  public List<byte[]> seeds() {
    String dictionary = "LZWT\1\6ordersLZWD\1 and so on";
    String hash = PlainDigests.sha256(ascii(dictionary.substring(12)));
    String pointer = "LZWT\1" + "h".repeat(32) + "\0\1\0\0";
    return List.of(
        Target.input(ascii(hash + dictionary), AS_GIVEN, 64),
        Target.input(ascii(dictionary), HASHED_KEY, 0),
        Target.input(ascii("current:orders" + pointer), AS_GIVEN, 14),
        Target.input(ascii("t".repeat(249) + pointer), POINTER_KEY, 249),
        Target.input(ascii(pointer), NULL_KEY, 0),
        Target.input(ascii("current:a.b"), NULL_VALUE, 11),
        Target.input(ascii(hash), NULL_VALUE, 64));
  }

  @Override
  public boolean check(byte[] input) {
    int use = Target.choice(input, 0) % 5;
    byte[] body = Target.body(input, 2);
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

  private static byte[] ascii(String text) {
    return text.getBytes(US_ASCII);
  }
}
