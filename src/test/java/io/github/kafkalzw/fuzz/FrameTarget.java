package io.github.kafkalzw.fuzz;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.github.kafkalzw.codec.CodecException;
import io.github.kafkalzw.dictionary.DictionaryTrainer;
import io.github.kafkalzw.frame.FrameHeader;
import io.github.kafkalzw.frame.FrameWriter;
import io.github.kafkalzw.spec.BothReaders;
import io.github.kafkalzw.spec.CodeStream;
import io.github.kafkalzw.spec.Outcome;
import io.github.kafkalzw.spec.PlainDictionary;
import io.github.kafkalzw.spec.PlainDigests;
import io.github.kafkalzw.spec.RandomDictionary;
import io.github.kafkalzw.testing.SampleRecords;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/**
 * Frames. Four choices lead the input: what the body is, the dictionary, the reader's limit, and
 * two flags, for a right checksum around the value and for a new thread. A result equal to the
 * plain reader's, which keeps no buffer, holds no byte of an earlier record.
 */
final class FrameTarget implements Target {
  private static final int VALUE = 0;
  private static final int CODES = 1;
  private static final int RECORD = 2;
  private static final int CHECKSUM = 1;
  private static final int NEW_THREAD = 2;
  private static final int[] LIMITS = {200_000, 5000, 300, 20};

  private final BothReaders readers = new BothReaders();
  private final List<PlainDictionary> dictionaries = new ArrayList<>();

  FrameTarget() {
    add(DictionaryTrainer.train(SampleRecords.orders(300, 1), 12).toBytes());
    for (int seed = 0; seed < 7; seed++) {
      add(RandomDictionary.file(new Random(1000L * seed), 3000));
    }
  }

  private void add(byte[] file) {
    readers.dictionary(file);
    dictionaries.add(new PlainDictionary(file));
  }

  @Override
  public List<byte[]> seeds() {
    List<byte[]> seeds = new ArrayList<>();
    Random random = new Random(1);
    for (int i = 0; i < dictionaries.size(); i++) {
      CodeStream stream = CodeStream.random(dictionaries.get(i), random, 5 + 4 * i);
      seeds.add(Target.input(stream.codes(), CODES, i, i / 2, i));
      seeds.add(Target.input(stream.record(), RECORD, i, i, i));
      byte[] text = "pump 7 is on, pump 8 is off; ".repeat(1 + i * i).getBytes(US_ASCII);
      byte[] value = new FrameWriter(9 + i, i == 3, text.length).write(text);
      seeds.add(Target.input(value, VALUE, 0, 0, i / 4));
    }
    seeds.add(Target.input(new byte[] {(byte) 0x8F, (byte) 0x9D, 2}, VALUE, 0, 0, 0));
    return seeds;
  }

  @Override
  public boolean check(byte[] input) {
    // A thread's buffers only grow, so only a new thread meets the code that grows them.
    Executor thread =
        (Target.choice(input, 3) & NEW_THREAD) == 0
            ? Runnable::run
            : task -> new Thread(task).start();
    return CompletableFuture.supplyAsync(() -> checkOnThisThread(input), thread).join();
  }

  private boolean checkOnThisThread(byte[] input) {
    int use = Target.choice(input, 0) % 3;
    int id = dictionaries.get(Target.choice(input, 1) % dictionaries.size()).id();
    boolean checksum = (Target.choice(input, 3) & CHECKSUM) != 0;
    byte[] body = Target.body(input, 4);
    if (use == RECORD) {
      FrameWriter writer = new FrameWriter(9 + Target.choice(input, 2) % 12, checksum, body.length);
      readers.roundTrip(body, writer);
      readers.roundTrip(body, writer, id);
      return true;
    }
    byte[] value = use == CODES ? BothReaders.dictionaryFrame(id, body) : body;
    if (checksum) {
      value = PlainDigests.withCrc(Target.input(value, 0x90));
    }
    Outcome outcome = readers.frame(value, LIMITS[Target.choice(input, 2) % LIMITS.length]);
    try {
      FrameHeader.of(value, 0, value.length);
    } catch (CodecException e) {
      if (outcome.accepted()) {
        throw new AssertionError("The header of a valid frame is refused", e);
      }
    }
    return outcome.accepted();
  }
}
