package io.github.kafkalzw.cli.demo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.dictionary.DictionaryTrainer;
import io.github.kafkalzw.frame.FrameWriter;
import io.github.kafkalzw.testing.SampleRecords;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;

class RoundTripTest {
  private final List<byte[]> sent = SampleRecords.orders(3, 1);
  private final RoundTrip roundTrip = new RoundTrip(sent);

  @Test
  void refusesARecordThatDiffersFromTheOneSent() {
    roundTrip.check(sent.get(0), sent.get(0));

    assertThatThrownBy(() -> roundTrip.check(sent.get(2), sent.get(2)))
        .hasMessageStartingWith("Record 2 is not the one that was sent");
    assertThat(roundTrip.isComplete()).isFalse();
  }

  @Test
  void refusesARecordTooMany() {
    sent.forEach(record -> roundTrip.check(record, record));

    assertThatThrownBy(() -> roundTrip.check(sent.get(2), sent.get(2)))
        .hasMessageStartingWith("Record 4 ");
  }

  @Test
  void claimsNoRatioOnUnseenRecordsWithoutADictionary() {
    sent.forEach(record -> roundTrip.check(record, record));

    assertThat(roundTrip.report()).last().asString().startsWith("No dictionary was used");
  }

  @Test
  void countsAsUnseenAllFromTheFirstDictionaryOnEvenWhatDidNotShrink() {
    Dictionary dictionary = DictionaryTrainer.train(SampleRecords.orders(500, 2), 12);
    byte[] frame = new FrameWriter(12, false, 1000).write(sent.get(1), dictionary);
    roundTrip.check(sent.get(0), sent.get(0));
    roundTrip.check(frame, sent.get(1));
    roundTrip.check(sent.get(2), sent.get(2));

    double ratio =
        (double) (sent.get(1).length + sent.get(2).length) / (frame.length + sent.get(2).length);
    assertThat(roundTrip.report())
        .last()
        .asString()
        .contains(String.format(Locale.ROOT, "never saw: %.2f (2 records", ratio));
  }
}
