package io.github.kafkalzw.spec;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.frame.FrameReader;
import io.github.kafkalzw.frame.FrameWriter;
import io.github.kafkalzw.spec.RandomDictionary.Shape;
import io.github.kafkalzw.testing.ChildProcess;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The inputs that cost most memory, in a JVM with 128 MB of heap. */
class SmallHeapIT {
  private static final int LIMIT = 16 << 20;

  @TempDir Path folder;
  private final List<Path> files = new ArrayList<>();

  @Test
  void codesWithTheCostliestDictionariesAtK20() throws IOException {
    // All have 2^20 entries and close to the most phrase text. One tree has codes of 26 bits, and
    // scattered labels fill the encoder's array.
    add(fullDictionary(1, new Shape(8, 100, 24)));
    add(fullDictionary(256, new Shape(8, 100, 12)));

    assertThat(run(CodeWithEach.class)).containsOnly("1048576 entries: back").hasSize(2);
  }

  @Test
  void refusesSmallFramesThatExpandPastTheLimit() throws IOException {
    byte[] file = RandomDictionary.file(new Random(1), 100);
    CodeStream repeats = new CodeStream(new PlainDictionary(file)).escape('a');
    for (int i = 0; i < 255; i++) {
      repeats.repeat(65_536, 1);
    }
    add(file);
    add(repeats.repeat(65_535, 1).frame());
    add(repeats.escape('a').frame());
    add(repeats.repeat(65_536, 1).repeat(65_536, 1).frame());
    add(new FrameWriter(20, false, LIMIT).write(new byte[LIMIT]));
    add(new FrameWriter(20, false, LIMIT + 1).write(new byte[LIMIT + 1]));
    add(Golden.bytes("8d 14 ffffffff07 6100"));
    add(Golden.bytes("8d 14 80808008 6100"));

    assertThat(files).allSatisfy(frame -> assertThat(Files.size(frame)).isLessThan(10_000));
    assertThat(run(ReadEach.class))
        .containsExactly(
            "16777216",
            "TOO_LARGE",
            "TOO_LARGE",
            "16777216",
            "TOO_LARGE",
            "TOO_LARGE",
            "MALFORMED");
  }

  private static byte[] fullDictionary(int trees, Shape shape) {
    RandomDictionary dictionary = new RandomDictionary(new Random(1), 20);
    for (int i = 0; i < trees; i++) {
      dictionary.addTree((1 << 20) / trees, shape);
    }
    return dictionary.file();
  }

  private void add(byte[] bytes) throws IOException {
    files.add(Files.write(folder.resolve("input-" + files.size()), bytes));
  }

  private List<String> run(Class<?> main) {
    try (var child =
        ChildProcess.start(ChildProcess.java(List.of("-Xmx128m"), main, files.toArray()))) {
      assertThat(child.awaitExit()).as("%s", child).isZero();
      return child.out().lines().toList();
    }
  }

  /** Writes and reads a record of its own phrases with each dictionary file. */
  static final class CodeWithEach {
    public static void main(String[] paths) throws IOException {
      for (String path : paths) {
        Dictionary dictionary = Dictionary.parse(Files.readAllBytes(Path.of(path)));
        var phrases = new ByteArrayOutputStream();
        dictionary.mostUsedPhrases(1000).forEach(phrase -> phrases.writeBytes(phrase.text()));
        byte[] record = phrases.toByteArray();
        byte[] codes = new byte[5 * record.length + Dictionary.ENCODE_SLACK];
        int end = dictionary.encode(record, codes, 0, 5 * record.length);
        boolean back = Arrays.equals(dictionary.decode(codes, 0, end, LIMIT), record);
        System.out.println(dictionary.entries() + " entries: " + (back ? "back" : "changed"));
      }
    }
  }

  /** Takes a dictionary file and then frames, and prints each record's length or the refusal. */
  static final class ReadEach {
    public static void main(String[] paths) throws IOException {
      Dictionary dictionary = Dictionary.parse(Files.readAllBytes(Path.of(paths[0])));
      for (int i = 1; i < paths.length; i++) {
        byte[] frame = Files.readAllBytes(Path.of(paths[i]));
        Outcome outcome =
            Outcome.of(() -> new FrameReader(LIMIT).read(frame, 0, frame.length, id -> dictionary));
        System.out.println(outcome.accepted() ? outcome.bytes().length : outcome.refusal());
      }
    }
  }
}
