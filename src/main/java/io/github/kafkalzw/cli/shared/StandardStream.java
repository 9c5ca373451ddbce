package io.github.kafkalzw.cli.shared;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** One of the process's three streams, which may be a terminal while another is a pipe. */
public enum StandardStream {
  INPUT(0),
  OUTPUT(1),
  ERROR(2);

  private final int descriptor;

  StandardStream(int descriptor) {
    this.descriptor = descriptor;
  }

  /** Exact on Linux. Elsewhere Java tells only whether input and output both are terminals. */
  public boolean isTerminal() {
    try {
      String device = Files.readSymbolicLink(Path.of("/proc/self/fd/" + descriptor)).toString();
      return device.startsWith("/dev/pts/") || device.startsWith("/dev/tty");
    } catch (IOException notLinux) {
      return Terminal.isInteractive();
    }
  }
}
