package io.github.kafkalzw.testing;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** Real data from outside the repository. A test that asks for it is skipped where it is absent. */
public final class Corpora {
  private static final Path ROOT = Path.of(System.getProperty("corpora", "../shared/corpora"));

  private Corpora() {}

  /** A file or folder below the corpora, such as {@code records/urls.txt}. */
  public static Path path(String name) {
    Path path = ROOT.resolve(name);
    assumeTrue(Files.exists(path), () -> "needs " + path + "; -Dcorpora=FOLDER says where it is");
    return path;
  }

  /** The files in {@code records} or {@code files}, by name. */
  public static List<Path> list(String folder) {
    try (Stream<Path> files = Files.list(path(folder))) {
      return files.sorted().toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The lines of {@code records/NAME}. */
  public static List<byte[]> records(String name) {
    try (Stream<String> lines = Files.lines(path("records/" + name), StandardCharsets.ISO_8859_1)) {
      return lines.map(line -> line.getBytes(StandardCharsets.ISO_8859_1)).toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
