package io.github.kafkalzw.dictionary.ageing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.dictionary.DictionaryTrainer;
import io.github.kafkalzw.frame.FrameWriter;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AgeingTest {
  private static final Instant START = Instant.parse("2026-03-12T10:15:00Z");
  private static final List<Duration> DISTANCES =
      IntStream.of(7, 45 * 24 + 5, 400 * 24 + 13, 1_111 * 24 + 20, 2_000 * 24 + 2)
          .mapToObj(hours -> Duration.ofHours(hours).plusMinutes(hours % 59))
          .toList();

  /**
   * The limit is on what a later record grows by, in bytes. A trainer that ages nothing fails each.
   */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          uuuu-MM-dd'T'HH:mm:ss.SSSxxx | en | 5
          dd/MMM/uuuu:HH:mm:ss Z       | en | 5
          EEE, d MMM uuuu HH:mm:ss     | en | 6
          EEEE, MMMM d, uuuu h:mm a    | en | 10
          MMM ppd HH:mm:ss             | en | 6
          uuuuMMddHHmmss               | en | 4
          uuuuMMdd'T'HHmmss            | en | 5
          dd.MM.uuuu HH:mm             | en | 6
          M/d/uu H:mm:ss               | en | 6
          uu/MM/dd HH:mm:ss            | en | 6
          uuuu.DDD.HHmm                | en | 7
          YYYY-'W'ww-e HH.mm           | en | 10
          uuuu年M月d日 HH:mm:ss         | ja | 5
          d MMMM uuuu HH'h'mm          | fr | 13
          d. MMMM uuuu, HH:mm          | de | 13
          """)
  void aDictionaryFromAFewSecondsStillFitsLaterDates(String pattern, String language, int limit) {
    var format =
        DateTimeFormatter.ofPattern(pattern, Locale.forLanguageTag(language))
            .withZone(ZoneOffset.UTC);

    assertThat(growth(time -> format.format(time).getBytes(UTF_8))).isLessThan(limit);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 1_000, 1_000_000, 1_000_000_000})
  void anEpochInAnyUnitMovesOnByUpToTenYears(long perSecond) {
    long epoch = START.getEpochSecond() * perSecond;

    assertThat(aged(Collections.nCopies(700, ("at=" + epoch).getBytes(UTF_8))))
        .map(record -> (Long.parseLong(new String(record, UTF_8).substring(3)) - epoch) / perSecond)
        .allMatch(by -> by >= 0 && by < 3_650L * 86_400)
        .filteredOn(by -> by > 0)
        .hasSizeGreaterThan(70);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 1_000, 1_000_000, 1_000_000_000})
  void anEpochAsAvroOrProtobufWritesItMovesOnByUpToTenYears(long perSecond) {
    for (long unit : List.of(perSecond, 2 * perSecond)) {
      long epoch = START.getEpochSecond() * unit;

      List<Long> moved =
          aged(Collections.nCopies(700, varint(epoch))).stream()
              .map(record -> (valueOf(record) - epoch) / unit)
              .distinct()
              .toList();

      assertThat(moved).hasSizeGreaterThan(70).allMatch(by -> by >= 0 && by < 3_650L * 86_400);
    }
  }

  @Test
  void aDictionaryStillFitsACounterThatHasRisen() {
    Function<Instant, Long> counter =
        time -> 48_211_000_000L + Duration.between(START, time).toMillis() / 2;

    assertThat(growth(time -> counter.apply(time).toString().getBytes(UTF_8))).isLessThan(3.6);
  }

  @Test
  void numbersThatAreNeitherTimesNorCountersStay() {
    Random random = new Random(1);
    List<byte[]> sample =
        IntStream.range(0, 500)
            .mapToObj(i -> "v1.9.4 at 10.0.0.1:9092 may pay 4711 € to 台北 " + random.nextInt(1_000))
            .map(text -> text.getBytes(UTF_8))
            .toList();

    assertThat(aged(sample)).containsExactlyElementsOf(sample);
  }

  @Test
  void anAlteredRecordTakesItsOriginalsPlaceAndKeepsEqualDatesEqual() {
    byte[] record = "from 2026-03-12 to 2026-03-12".getBytes(UTF_8);

    List<String> aged =
        aged(Collections.nCopies(700, record)).stream().map(r -> new String(r, UTF_8)).toList();

    assertThat(new String(record, UTF_8)).isEqualTo("from 2026-03-12 to 2026-03-12");
    assertThat(aged).hasSize(700).allMatch(text -> text.matches("from (\\S{10}) to \\1"));
    assertThat(aged).filteredOn(text -> !text.contains("2026-03-12")).hasSizeBetween(200, 270);
  }

  @Test
  void anySpliceOfDatePiecesIsTakenWithoutFailing() {
    String[] pieces =
        "2026|20260312|1773310500|1|03|12|31|59|000|99999999999999999|-|/|.|:| |T|W|h|+|Mar|MAY|Monday|th|x|å¹´|ÿ|\u0080\u0080\u0080\u0080|\u0006"
            .split("\\|", -1);
    Random random = new Random(1);
    List<byte[]> sample = new ArrayList<>();
    for (int i = 0; i < 300_000; i++) {
      var text = new StringBuilder();
      random.ints(1 + i % 12, 0, pieces.length).forEach(piece -> text.append(pieces[piece]));
      sample.add(text.toString().getBytes(ISO_8859_1));
    }

    assertThat(aged(sample)).hasSameSizeAs(sample).allMatch(record -> record.length > 0);
  }

  private static List<byte[]> aged(List<byte[]> records) {
    return Ageing.of(records);
  }

  /** The mean bytes by which later records' frames are longer than those of the next seconds. */
  private static double growth(Function<Instant, byte[]> spelling) {
    Dictionary dictionary = DictionaryTrainer.train(events(spelling, START, 4_000), 16);
    double now = meanFrame(dictionary, events(spelling, START.plusSeconds(12), 200));
    return DISTANCES.stream()
        .mapToDouble(later -> meanFrame(dictionary, events(spelling, START.plus(later), 200)) - now)
        .average()
        .orElseThrow();
  }

  private static double meanFrame(Dictionary dictionary, List<byte[]> records) {
    var writer = new FrameWriter(16, false, 1 << 20);
    return records.stream()
        .mapToInt(r -> writer.write(r, dictionary).length)
        .average()
        .orElseThrow();
  }

  private static List<byte[]> events(Function<Instant, byte[]> spelling, Instant first, int count) {
    Random random = new Random(first.getEpochSecond());
    return IntStream.range(0, count)
        .mapToObj(i -> new String(spelling.apply(first.plusMillis(3L * i)), ISO_8859_1))
        .map(time -> "at=" + time + ";gate=north;state=open;cart=" + random.nextInt(1_000))
        .map(text -> text.getBytes(ISO_8859_1))
        .toList();
  }

  private static long valueOf(byte[] varint) {
    return IntStream.range(0, varint.length).mapToLong(i -> (varint[i] & 0x7FL) << (7 * i)).sum();
  }

  private static byte[] varint(long value) {
    var bytes = new StringBuilder();
    for (long rest = value; rest != 0; rest >>>= 7) {
      bytes.append((char) (rest > 0x7F ? (rest & 0x7F) | 0x80 : rest));
    }
    return bytes.toString().getBytes(ISO_8859_1);
  }
}
