package io.github.kafkalzw.fuzz;

import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.dictionary.DictionaryTrainer;
import io.github.kafkalzw.frame.FrameWriter;
import io.github.kafkalzw.spec.BothReaders;
import io.github.kafkalzw.spec.CodeStream;
import io.github.kafkalzw.spec.PlainDictionary;
import io.github.kafkalzw.spec.PlainDigests;
import io.github.kafkalzw.spec.RandomDictionary;
import io.github.kafkalzw.testing.SampleRecords;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;

/**
 * Dictionary files, and coding with those that parse. The first byte says whether the body is a
 * file, a file that is yet to get its checksum, or the dice that shape a valid one.
 */
final class DictionaryTarget implements Target {
  private static final int FILE = 0;
  private static final int BEHIND_CHECKSUM = 1;
  private static final int DICE = 2;

  @Override
  public List<byte[]> seeds() {
    byte[] trained = DictionaryTrainer.train(SampleRecords.pumpLogs(20, 1), 9).toBytes();
    List<byte[]> seeds = new ArrayList<>();
    seeds.add(Target.input(trained, FILE));
    seeds.add(Target.input(PlainDigests.withoutCrc(trained), BEHIND_CHECKSUM));
    Random random = new Random(1);
    for (int i = 0; i < 12; i++) {
      byte[] file = RandomDictionary.file(random, 4 << (i % 8));
      seeds.add(Target.input(PlainDigests.withoutCrc(file), BEHIND_CHECKSUM));
    }
    seeds.add(Target.input(new byte[16], DICE));
    return seeds;
  }

  @Override
  public boolean check(byte[] input) {
    byte[] body = Target.body(input, 1);
    Random random = new Random(Arrays.hashCode(body));
    int use = Target.choice(input, 0) % 3;
    byte[] file =
        switch (use) {
          case FILE -> body;
          case BEHIND_CHECKSUM -> PlainDigests.withCrc(body);
          default -> RandomDictionary.file(random, 4 << (Target.choice(body, 0) % 10));
        };
    BothReaders readers = new BothReaders();
    if (!readers.dictionary(file).accepted()) {
      if (use == DICE) {
        throw new AssertionError("A valid dictionary is refused");
      }
      return false;
    }
    PlainDictionary dictionary = new PlainDictionary(file);
    CodeStream stream = CodeStream.random(dictionary, random, 30);
    byte[] record = stream.record();
    readers.requireHolds(stream.frame(), record);
    readers.roundTripAsCodes(record, dictionary.id());
    readers.roundTrip(record, new FrameWriter(16, false, record.length), dictionary.id());
    byte[] noise = new byte[1 + random.nextInt(12)];
    random.nextBytes(noise);
    readers.frame(BothReaders.dictionaryFrame(dictionary.id(), noise), 5000);
    Dictionary.parse(file).mostUsedPhrases(3);
    return true;
  }
}
