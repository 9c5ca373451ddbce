package io.github.kafkalzw.testing;

import static org.junit.jupiter.api.Assumptions.abort;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** Programs that some tests need and that a machine may lack. */
public final class Programs {
  private Programs() {}

  /** Returns the first of these on the PATH, or skips the test with a message. */
  public static Path require(String... names) {
    return Stream.of(names)
        .flatMap(
            name ->
                Stream.of(System.getenv("PATH").split(File.pathSeparator))
                    .map(folder -> Path.of(folder, name)))
        .filter(Files::isExecutable)
        .findFirst()
        .orElseGet(
            () -> {
              String message =
                  "Skipped: no "
                      + String.join(" or ", names)
                      + " is on the PATH. .ci/run installs one.";
              System.err.println(message);
              return abort(message);
            });
  }
}
