package io.github.kafkalzw.spec;

import static io.github.kafkalzw.spec.Refusal.require;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.HexFormat;

/** The page's "The dictionary topic", for one record at a time. */
public final class PlainTopicRecord {
  private PlainTopicRecord() {}

  /**
   * Says what a record means: {@code dictionary HASH from ORIGIN}, {@code newer HASH}, {@code
   * pointer TOPIC HASH SAMPLE}, {@code no-pointer TOPIC}, {@code STANDING HASH} for a mark, or one
   * of two ways to be passed over: {@code damaged HASH} under a dictionary's key, and {@code
   * ignored} under any other.
   */
  public static String read(byte[] key, byte[] value) {
    String name = key == null ? "" : new String(key, ISO_8859_1);
    if (name.matches("[0-9a-f]{64}")) {
      return dictionary(name, value);
    }
    if (name.startsWith("current:") && isTopic(name.substring(8))) {
      return pointer(name.substring(8), value);
    }
    if (name.matches("mark:[0-9a-f]{64}")) {
      return mark(value) + " " + name.substring(5);
    }
    return "ignored";
  }

  /**
   * Says what an index record's header {@code marks} means: {@code unknown}, or {@code marks} and
   * then {@code HASH=STANDING} for each.
   */
  public static String readMarks(byte[] value) {
    try {
      require(value != null, "there is a header");
      PlainInput input = new PlainInput(value);
      input.magic("LZWT");
      input.versionOne();
      var words = new StringBuilder("marks");
      while (input.remaining() > 0) {
        String hash = HexFormat.of().formatHex(input.next(32));
        words.append(" " + hash + "=" + mark(new byte[] {'L', 'Z', 'W', 'T', 1, input.next(1)[0]}));
      }
      return words.toString();
    } catch (Refusal refusal) {
      return "unknown";
    }
  }

  private static String mark(byte[] value) {
    String text = value == null ? "LZWT\1\0" : new String(value, ISO_8859_1);
    return text.equals("LZWT\1\0") ? "in-service" : text.equals("LZWT\1\2") ? "deleted" : "retired";
  }

  /**
   * Says what the value of an index record at this offset means: {@code ignored}, or {@code index}
   * and then {@code HASH@OFFSET} for each dictionary, with {@code !} if it is overwritten, and
   * {@code TOPIC=HASH,SAMPLE,TIMESTAMP} for each pointer.
   */
  public static String readIndex(byte[] value, long offset) {
    try {
      PlainInput input = new PlainInput(value);
      input.magic("LZWT");
      input.versionOne();
      require(input.bigEndian(8) == offset, "it lies at the offset that it states");
      var words = new StringBuilder("index");
      for (long n = input.bigEndian(4); n > 0; n--) {
        String hash = HexFormat.of().formatHex(input.next(32));
        long at = input.bigEndian(8);
        require(Long.compareUnsigned(at, offset) < 0, "a dictionary lies before the index");
        words.append(" " + hash + "@" + at + (input.next() == 0 ? "" : "!"));
      }
      while (input.remaining() > 0) {
        String topic = new String(input.next(input.next()), ISO_8859_1);
        String hash = HexFormat.of().formatHex(input.next(32));
        long sample = input.bigEndian(4);
        require(isTopic(topic) && sample <= Integer.MAX_VALUE, "it is a pointer");
        words.append(" " + topic + "=" + hash + "," + sample + "," + input.bigEndian(8));
      }
      return words.toString();
    } catch (Refusal refusal) {
      return "ignored";
    }
  }

  private static String dictionary(String hash, byte[] value) {
    try {
      require(value != null, "the value is not null");
      PlainInput input = new PlainInput(value);
      input.magic("LZWT");
      input.versionOne();
      String origin = new String(input.next(input.next()), ISO_8859_1);
      require(PlainDigests.sha256(input.rest()).equals(hash), "the key is the file's hash");
      return "dictionary " + hash + " from " + (isTopic(origin) ? origin : "?");
    } catch (Refusal refusal) {
      return (refusal.kind() == Refusal.Kind.NEWER_FORMAT ? "newer " : "damaged ") + hash;
    }
  }

  private static String pointer(String topic, byte[] value) {
    if (value == null) {
      return "no-pointer " + topic;
    }
    try {
      require(value.length == 41, "a pointer has 41 bytes");
      PlainInput input = new PlainInput(value);
      input.magic("LZWT");
      input.versionOne();
      String hash = HexFormat.of().formatHex(input.next(32));
      long sample = input.bigEndian(4);
      require(sample <= Integer.MAX_VALUE, "the sample size is below 2^31");
      return "pointer " + topic + " " + hash + " " + sample;
    } catch (Refusal refusal) {
      return "ignored";
    }
  }

  private static boolean isTopic(String name) {
    return name.matches("[a-zA-Z0-9._-]{1,249}") && !name.equals(".") && !name.equals("..");
  }
}
