package io.github.kafkalzw.cli.shared;

import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileAttribute;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A file that appears whole or not at all. It is written under another name in the same folder, and
 * closing it before {@link #commit} leaves nothing behind. Not thread-safe.
 */
public final class OutputFile implements Closeable {
  private final Path target;
  private final FileChannel channel;

  /** Null for a device or a named pipe, which must be written in place. */
  private final @Nullable Path partial;

  /** Starts the file, or throws a {@link CommandException} that says why it cannot be written. */
  public OutputFile(Path file, FileAttribute<?>... attributes) {
    if (Files.isDirectory(file)) {
      throw CommandException.failed(file + " is a folder. Name a file to write.");
    }
    try {
      if (isDevice(file)) {
        target = file;
        partial = null;
        channel = FileChannel.open(file, WRITE);
      } else {
        target = Files.exists(file) ? file.toRealPath() : file;
        partial = target.resolveSibling(".kafka-lzw-" + UUID.randomUUID() + ".partial");
        // Covers an end by SIGINT or SIGTERM.
        partial.toFile().deleteOnExit();
        channel = FileChannel.open(partial, Set.of(CREATE_NEW, WRITE), attributes);
      }
    } catch (IOException e) {
      throw CommandException.failed("Cannot write " + file + ": " + Failures.reason(e) + ".", e);
    }
  }

  /** Whether the path is a device or a named pipe, where writing replaces nothing. */
  public static boolean isDevice(Path file) {
    return Files.exists(file) && !Files.isRegularFile(file) && !Files.isDirectory(file);
  }

  /** Whether the file is one of the others, by any name or link. */
  public static boolean isOneOf(Path file, List<Path> others) throws IOException {
    for (Path other : others) {
      if (Files.exists(file) && Files.exists(other) && Files.isSameFile(file, other)) {
        return true;
      }
    }
    return false;
  }

  public OutputStream stream() {
    return Channels.newOutputStream(channel);
  }

  /** Gives the file its name, which fails if that is taken and {@code replace} is false. */
  public void commit(boolean replace) throws IOException {
    if (partial == null) {
      return;
    }
    channel.force(true);
    channel.close();
    if (replace) {
      Files.move(partial, target, StandardCopyOption.ATOMIC_MOVE);
    } else {
      Files.move(partial, target);
    }
  }

  @Override
  public void close() throws IOException {
    channel.close();
    if (partial != null) {
      Files.deleteIfExists(partial);
    }
  }
}
