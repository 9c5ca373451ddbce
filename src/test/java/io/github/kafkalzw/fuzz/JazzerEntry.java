package io.github.kafkalzw.fuzz;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** What {@code .ci/fuzz} calls. */
public final class JazzerEntry {
  private static Target target;

  private JazzerEntry() {}

  /** Writes the seeds of the target {@code args[0]} to the folder {@code args[1]}. */
  public static void main(String[] args) throws IOException {
    List<byte[]> seeds = Target.named(args[0]).seeds();
    for (int i = 0; i < seeds.size(); i++) {
      Files.write(Path.of(args[1], "seed-" + i), seeds.get(i));
    }
  }

  public static void fuzzerInitialize(String[] args) {
    target = Target.named(args[0]);
  }

  public static void fuzzerTestOneInput(byte[] input) {
    target.check(input);
  }
}
