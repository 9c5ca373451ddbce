package io.github.kafkalzw.spec;

import static io.github.kafkalzw.spec.Golden.bytes;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.codec.Lzw;
import io.github.kafkalzw.container.FileCodec;
import io.github.kafkalzw.dictionary.Dictionary;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The examples and figures of formats.md, read from the page itself. */
class FormatsPageTest {
  private static String page;

  @BeforeAll
  static void readPage() throws IOException {
    page = Files.readString(Path.of("topology-docs/formats.md"));
  }

  @Test
  void theCheckValueIsThatOfCrc32c() {
    MatchResult example = find("ASCII bytes `(\\d+)` it is `(\\w+)`");

    assertThat(PlainDigests.withCrc(ascii(example.group(1)))).endsWith(bytes(example.group(2)));
  }

  @Test
  void theClassicExampleHasTheCodesAndBytesShown() {
    MatchResult example = find("`(\\w+)` gives the codes ([\\d ]+)\\. At 9 bits each .*?`(.*?)`");
    byte[] text = ascii(example.group(1));
    byte[] stream = bytes(example.group(3));
    List<Integer> codes = Stream.of(example.group(2).split(" ")).map(Integer::valueOf).toList();
    PlainBits bits = PlainBits.lowFirst(stream);

    assertThat(Stream.generate(() -> bits.field(9)).limit(codes.size())).isEqualTo(codes);
    assertThat(new PlainLzw(16).decode(stream, text.length)).isEqualTo(text);
    assertThat(Lzw.decode(stream, 0, stream.length, 16, text.length)).isEqualTo(text);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void theDictionaryExampleHasTheIdAndRecordShown(int version) {
    BothReaders readers = new BothReaders();
    String heading = "### An example of version " + version;
    byte[] record = ascii(findAfter(heading, "`(\\S+)` \\|\n.*? END \\| \\|").group(1));

    assertThat(readers.dictionary(listing(heading)).bytes())
        .isEqualTo(bytes(findAfter(heading, "Its SHA-256 starts with `(.*?)`").group(1)));
    readers.requireHolds(bytes(findAfter(heading, "The frame `(.*?)` holds").group(1)), record);
    if (version == 1) {
      readers.requireHolds(bytes(find("With a checksum, the frame is `(.*?)`").group(1)), record);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void theBitsInTheTableAreThoseOfTheFrame(int version) {
    String heading = "### An example of version " + version;
    byte[] frame = bytes(findAfter(heading, "The frame `(.*?)` holds").group(1));
    PlainBits codes = PlainBits.highFirst(Arrays.copyOfRange(frame, 5, frame.length));
    String table = findAfter(heading, "(?s)\\| Tree \\| Bits \\|.*?\n\n").group();
    String shown =
        Pattern.compile("`([01]+)`")
            .matcher(table)
            .results()
            .map(m -> m.group(1))
            .collect(joining());

    assertThat(Stream.generate(() -> "" + codes.bit()).limit(shown.length()).collect(joining()))
        .isEqualTo(shown);
    assertThat(shown).hasSize(8 * (frame.length - 5));
  }

  @Test
  void theContainerExampleIsWhatTheProductWrites() {
    byte[] text = ascii(find("`(\\w+)` with `lzw` and K = 16").group(1));
    byte[] container = listing("with `lzw` and K = 16");

    assertThat(BothReaders.container(container).bytes()).isEqualTo(text);
    assertThat(ContainerBuilder.compress(text, FileCodec.LZW, 16)).isEqualTo(container);
  }

  @Test
  void theLargestDictionaryHasTheSizeShown() {
    String shown = find("and ([\\d,]+) at K = 20").group(1);

    assertThat(Dictionary.MAX_FILE_BYTES).isEqualTo(Integer.parseInt(shown.replace(",", "")));
  }

  /** The bytes of the first listing after the words. Two spaces set a line's remark apart. */
  private static byte[] listing(String words) {
    return bytes(
        find("(?s)" + Pattern.quote(words) + ".*?```\n(.*?)```")
            .group(1)
            .lines()
            .map(line -> line.replaceAll("  .*", "").replaceAll(" \\((\\d+) times\\)", "*$1"))
            .collect(joining(" ")));
  }

  private static MatchResult find(String regex) {
    return findAfter("", regex);
  }

  private static MatchResult findAfter(String words, String regex) {
    return Pattern.compile(regex)
        .matcher(page.substring(page.indexOf(words)))
        .results()
        .findFirst()
        .orElseThrow(() -> new AssertionError("The page has nothing like " + regex));
  }

  private static byte[] ascii(String text) {
    return text.getBytes(US_ASCII);
  }
}
