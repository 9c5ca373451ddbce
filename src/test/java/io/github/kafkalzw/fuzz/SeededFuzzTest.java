package io.github.kafkalzw.fuzz;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The quick part of the fuzzing, which needs no Jazzer and is the same in every run. */
class SeededFuzzTest {
  @ParameterizedTest
  @CsvSource({
    "frames, 10000",
    "dictionaries, 3000",
    "topic-records, 5000",
    "containers, 1500",
    "metrics-records, 5000",
    "record-files, 3000",
    "properties, 1500",
    "exclusions, 1000",
    "small-parsers, 1500"
  })
  void holdsItsPropertiesOnDamagedSeeds(String name, int rounds) {
    Target target = Target.named(name);
    List<byte[]> seeds = target.seeds();
    Random random = new Random(1);
    int accepted = 0;
    for (int round = 0; round < rounds; round++) {
      byte[] input = seeds.get(random.nextInt(seeds.size()));
      do {
        input = damage(input, random);
      } while (random.nextInt(3) == 0);
      accepted += target.check(input) ? 1 : 0;
    }

    assertThat(accepted).as("inputs accepted").isBetween(rounds / 100, rounds - rounds / 100);
  }

  static List<Path> findings() throws IOException {
    try (Stream<Path> files = Files.walk(Path.of("src/test/resources/fuzz"))) {
      return files.filter(Files::isRegularFile).sorted().toList();
    }
  }

  @ParameterizedTest
  @MethodSource("findings")
  void holdsItsPropertiesOnAnInputThatOnceFailed(Path file) throws IOException {
    Target target = Target.named(file.getParent().getFileName().toString());
    byte[] input = Files.readAllBytes(file);

    assertThatCode(() -> target.check(input)).doesNotThrowAnyException();
  }

  /** A copy that is cut, or has a byte added, replaced, raised, lowered or flipped in one bit. */
  private static byte[] damage(byte[] input, Random random) {
    int at = random.nextInt(input.length + 1);
    int how = at == input.length ? 0 : random.nextInt(6);
    byte[] copy = Arrays.copyOf(input, how == 0 ? input.length + 1 : how == 1 ? at : input.length);
    switch (how) {
      case 0 -> {
        System.arraycopy(input, at, copy, at + 1, input.length - at);
        copy[at] = (byte) random.nextInt();
      }
      case 1 -> {}
      case 2 -> copy[at] = (byte) random.nextInt();
      case 3 -> copy[at] = (byte) (copy[at] + (random.nextBoolean() ? 1 : -1));
      default -> copy[at] = (byte) (copy[at] ^ (1 << random.nextInt(8)));
    }
    return copy;
  }
}
