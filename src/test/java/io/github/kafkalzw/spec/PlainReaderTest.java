package io.github.kafkalzw.spec;

import static io.github.kafkalzw.spec.PlainContainer.FULL_BLOCK;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.container.FileCodec;
import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.dictionary.DictionaryTrainer;
import io.github.kafkalzw.frame.FrameWriter;
import io.github.kafkalzw.testing.Corpora;
import io.github.kafkalzw.testing.SampleRecords;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The product against the plain reader, on valid input. Package {@code fuzz} has the rest. */
class PlainReaderTest {
  private final Random random = new Random(1);

  @Test
  void readsRecordModeAtEveryK() {
    BothReaders readers = new BothReaders();
    for (int i = 0; i < 240; i++) {
      byte[] record = noise(random.nextInt(2 << random.nextInt(16)), 1 << random.nextInt(9));
      readers.roundTrip(record, new FrameWriter(9 + i % 12, random.nextBoolean(), record.length));
    }
  }

  @Test
  void agreesOnAnyCodesOfAnyValidDictionaryAndReadsWhatTheEncoderWritesWithIt() {
    for (int i = 0; i < 150; i++) {
      byte[] file = RandomDictionary.file(random, i % 50 == 0 ? 70_000 : 4 << random.nextInt(11));
      BothReaders readers = new BothReaders();
      assertThat(readers.dictionary(file).refusal()).isNull();
      PlainDictionary dictionary = new PlainDictionary(file);
      for (int symbols = 0; symbols < 200; symbols += 1 + symbols) {
        CodeStream stream = CodeStream.random(dictionary, random, symbols);
        byte[] record = stream.record();
        readers.requireHolds(stream.frame(), record);
        readers.roundTripAsCodes(record, dictionary.id());
        byte[] start = Arrays.copyOf(record, random.nextInt(record.length + 1));
        readers.roundTrip(start, new FrameWriter(16, i % 2 == 0, start.length), dictionary.id());
      }
    }
  }

  @Test
  void aFileOfVersion2IsNoLargerThanOneOfVersion1CanBe() {
    int mostEntries = (3_147_792 - 272 - 7 * 16) / 4;
    for (int extra = 0; extra <= 1; extra++) {
      RandomDictionary dictionary = new RandomDictionary(random, 20);
      for (int tree = 0; tree < 16; tree++) {
        int entries = mostEntries / 16 + (tree == 0 ? mostEntries % 16 + extra : 0);
        dictionary.addTree(entries, new RandomDictionary.Shape(3, 90, 1));
      }
      byte[] file = dictionary.fileOfVersion2();

      assertThat(file).hasSize(3_147_792 + 4 * extra);
      assertThat(new BothReaders().dictionary(file).accepted()).isEqualTo(extra == 0);
    }
  }

  @Test
  void aResultHoldsNoByteOfAnEarlierRecord() {
    byte[] file = DictionaryTrainer.train(SampleRecords.orders(300, 1), 12).toBytes();
    int id = Dictionary.idOf(file);
    BothReaders readers = new BothReaders();
    readers.dictionary(file);
    FrameWriter writer = new FrameWriter(16, false, 1000);
    byte[] secret = SampleRecords.orders(1, 2).get(0);
    // Each refers to what its own record lacks, and the record before it had.
    byte[] repeat = new CodeStream(new PlainDictionary(file)).escape('x').repeat(40, 2).frame();
    byte[] entry = Golden.bytes("8d 10 03 78 0a 02");
    byte[] tooShort = Golden.bytes("8d 10 40 78 00");

    for (byte[] frame : List.of(repeat, entry, tooShort)) {
      readers.roundTrip(secret, writer, id);
      readers.roundTrip(secret, writer);
      assertThat(readers.frame(frame, 1000).refusal()).isEqualTo(Refusal.Kind.MALFORMED);
    }
  }

  @ParameterizedTest
  @EnumSource
  void readsContainersWhoseBlocksAreCodedAndStored(FileCodec codec) {
    byte[] file = noise(2 * FULL_BLOCK + 30_000, 3);
    System.arraycopy(noise(FULL_BLOCK, 256), 0, file, FULL_BLOCK, FULL_BLOCK);

    assertComesBack(file, codec, 18);
    for (int k = 9; k <= 20; k++) {
      assertComesBack(noise(random.nextInt(20_000), 1 << random.nextInt(8)), codec, k);
    }
  }

  @Test
  void readsTheStartOfEachCorpus() {
    for (Path corpus : Corpora.list("records")) {
      assertComeBack(Corpora.records(corpus.getFileName().toString()).subList(0, 100), 12);
    }
  }

  @Test
  @Tag("long")
  void readsEveryRecordAndFileOfTheCorpora() throws IOException {
    for (Path corpus : Corpora.list("records")) {
      assertComeBack(Corpora.records(corpus.getFileName().toString()), 16);
    }
    for (Path file : Corpora.list("files")) {
      for (FileCodec codec : FileCodec.values()) {
        assertComesBack(Files.readAllBytes(file), codec, 9 + random.nextInt(12));
      }
    }
  }

  /** In record mode, and against a dictionary that was trained on the first half. */
  private static void assertComeBack(List<byte[]> records, int k) {
    Dictionary dictionary = DictionaryTrainer.train(records.subList(0, records.size() / 2), k);
    BothReaders readers = new BothReaders();
    assertThat(readers.dictionary(dictionary.toBytes()).refusal()).isNull();
    FrameWriter writer = new FrameWriter(k, false, 1 << 20);
    for (byte[] record : records) {
      readers.roundTrip(record, writer);
      readers.roundTrip(record, writer, dictionary.id());
      readers.roundTrip(record, writer.withBestEffort(), dictionary.id());
    }
  }

  private static void assertComesBack(byte[] file, FileCodec codec, int k) {
    Outcome outcome = BothReaders.container(ContainerBuilder.compress(file, codec, k));
    assertThat(Arrays.equals(outcome.bytes(), file)).as("%s at K=%s", codec, k).isTrue();
  }

  /** Bytes of so many values, from a marker up. */
  private byte[] noise(int length, int values) {
    byte[] bytes = new byte[length];
    for (int i = 0; i < length; i++) {
      bytes[i] = (byte) (0x8D + random.nextInt(values));
    }
    return bytes;
  }
}
