package io.github.kafkalzw.cli.shared;

import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ExitCode;

/** Ends a command with one line on standard error. The message says what to do next. */
public final class CommandException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final int status;

  private CommandException(int status, String message, @Nullable Throwable cause) {
    super(message, cause);
    this.status = status;
  }

  /** The work could not be done: status 1. */
  public static CommandException failed(String message) {
    return new CommandException(ExitCode.SOFTWARE, message, null);
  }

  /** Like {@link #failed(String)}; the cause is shown only with {@code --verbose}. */
  public static CommandException failed(String message, Throwable cause) {
    return new CommandException(ExitCode.SOFTWARE, message, cause);
  }

  /** The options are wrong or contradict each other: status 2. */
  public static CommandException wrongCall(String message) {
    return new CommandException(ExitCode.USAGE, message, null);
  }

  /** The program's exit status. */
  public int status() {
    return status;
  }
}
