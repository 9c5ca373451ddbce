package io.github.kafkalzw.packaging;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.testing.ChildProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.stream.Stream;

/** Follows the Dockerfile's COPY and RUN instructions, with a folder for each stage's root. */
final class ImageLayout {
  private ImageLayout() {}

  /** Returns the root of the last stage. The JDK and Maven of this machine stand in for FROM. */
  static Path build(Dockerfile dockerfile, Path folder) throws IOException {
    Path root = folder;
    for (Dockerfile stage : dockerfile.stages()) {
      String[] from = stage.last("FROM").split(" AS ", -1);
      root = Files.createDirectory(folder.resolve(from.length > 1 ? from[1] : "image"));
      buildStage(stage, root);
    }
    return root;
  }

  /** Copies a file or a folder, and makes the folders above the target. */
  static void copy(Path source, Path target) throws IOException {
    try (Stream<Path> files = Files.walk(source)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        Path copy = target.resolve(source.relativize(file));
        Files.createDirectories(copy.getParent());
        Files.copy(file, copy, StandardCopyOption.COPY_ATTRIBUTES);
      }
    }
  }

  private static void buildStage(Dockerfile stage, Path root) throws IOException {
    Path workingFolder = root;
    for (Dockerfile.Instruction instruction : stage.instructions()) {
      String text = instruction.text();
      switch (instruction.keyword()) {
        case "WORKDIR" -> workingFolder = Files.createDirectories(Path.of(root + text));
        case "COPY" -> copyAll(List.of(text.split(" ", -1)), root, workingFolder);
        case "RUN" -> run(text, workingFolder);
        default ->
            assertThat(instruction.keyword())
                .as("an instruction that changes no file")
                .isIn("FROM", "USER", "ENV", "EXPOSE", "HEALTHCHECK", "ENTRYPOINT", "CMD");
      }
    }
  }

  private static void copyAll(List<String> words, Path root, Path workingFolder)
      throws IOException {
    String last = words.get(words.size() - 1);
    Path target = last.startsWith("/") ? Path.of(root + last) : workingFolder.resolve(last);
    if (words.get(0).startsWith("--from=")) {
      Path otherStage = root.resolveSibling(words.get(0).substring("--from=".length()));
      copy(Path.of(otherStage + words.get(1)), target);
      return;
    }
    List<String> ignored = Files.readAllLines(Path.of(".dockerignore"));
    for (String word : words.subList(0, words.size() - 1)) {
      Path source = Path.of(word);
      assertThat(ignored).noneMatch(source::startsWith);
      copy(source, last.endsWith("/") ? target.resolve(source.getFileName()) : target);
    }
  }

  private static void run(String command, Path workingFolder) {
    ProcessBuilder shell =
        new ProcessBuilder("sh", "-c", command).directory(workingFolder.toFile());
    shell
        .environment()
        .merge("MAVEN_OPTS", String.join(" ", ChildProcess.QUICK_START), (a, b) -> a);
    try (ChildProcess process = ChildProcess.start(shell)) {
      assertThat(process.awaitExit()).as("%s%n%s", command, process).isZero();
    }
  }
}
