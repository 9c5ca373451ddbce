package io.github.kafkalzw.fuzz;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;

/** One parser, and what must hold for any input to it. */
public interface Target {
  /** Valid inputs, from which a search starts. */
  List<byte[]> seeds();

  /** Throws if a property fails, and otherwise tells whether the parser accepted the input. */
  boolean check(byte[] input);

  static Target named(String name) {
    return switch (name) {
      case "frames" -> new FrameTarget();
      case "dictionaries" -> new DictionaryTarget();
      case "topic-records" -> new TopicRecordTarget();
      case "containers" -> new ContainerTarget();
      case "metrics-records" -> new MetricsRecordTarget();
      case "record-files" -> new RecordFileTarget();
      case "properties" -> new PropertiesTarget();
      case "exclusions" -> new ExclusionTarget();
      case "small-parsers" -> new SmallParsersTarget();
      default -> throw new IllegalArgumentException("No fuzz target is named " + name);
    };
  }

  /** An input whose first bytes choose how the rest is used. */
  static byte[] input(byte[] body, int... choices) {
    ByteBuffer input = ByteBuffer.allocate(choices.length + body.length);
    Arrays.stream(choices).forEach(choice -> input.put((byte) choice));
    return input.put(body).array();
  }

  static int choice(byte[] input, int index) {
    return index < input.length ? input[index] & 0xFF : 0;
  }

  static byte[] body(byte[] input, int choices) {
    return Arrays.copyOfRange(input, Math.min(choices, input.length), input.length);
  }

  static void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new AssertionError(otherwise);
    }
  }
}
