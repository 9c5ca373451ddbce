package io.github.kafkalzw.cli.shared;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.util.Objects;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.regex.Pattern;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InvalidTopicException;
import org.apache.kafka.common.errors.TimeoutException;

/** Puts an exception into one line for the user. */
public final class Failures {
  /** From the name of a secret setting to the end of the text, since a value may hold anything. */
  private static final Pattern SECRET =
      Pattern.compile(
          "(?is)((?:password|secret|token|jaas\\.config|keystore\\.key|user\\.info)\\s*=).*");

  private Failures() {}

  /** What went wrong and, where that is known, what to do; without secrets, safe to print. */
  public static String describe(Throwable failure) {
    return printable(explain(failure));
  }

  /** A message that may quote the user's arguments; without secrets, safe to print. */
  public static String printable(String message) {
    return Terminal.escape(SECRET.matcher(message).replaceFirst("$1[hidden]"));
  }

  /** Why a file operation failed, without the file's name. */
  public static String reason(IOException failure) {
    if (failure instanceof NoSuchFileException) {
      return "no such file or folder";
    }
    if (failure instanceof AccessDeniedException) {
      return "permission denied";
    }
    if (failure instanceof FileAlreadyExistsException) {
      return "it already exists";
    }
    if (failure instanceof FileSystemException e && e.getReason() != null) {
      return e.getReason();
    }
    return messageOf(failure);
  }

  private static String explain(Throwable failure) {
    Throwable cause = failure.getCause();
    if (cause != null && isWrapper(failure)) {
      return explain(cause);
    }
    String message = messageOf(failure);
    if (failure instanceof FileSystemException e) {
      return e.getFile() + ": " + reason(e);
    }
    if (failure instanceof AuthenticationException) {
      return sentence(message) + " Check the credentials and the sasl.* and ssl.* settings.";
    }
    if (failure instanceof AuthorizationException) {
      return sentence(message) + " Grant this user the missing right with kafka-acls.sh.";
    }
    if (failure instanceof InvalidTopicException) {
      return sentence(message) + " A topic's name has only letters, digits, '.', '_' and '-'.";
    }
    if (failure instanceof TimeoutException) {
      return "Kafka did not answer in time: " + sentence(message) + " Check that it is running.";
    }
    if (failure instanceof OutOfMemoryError) {
      return "Out of memory. Give Java more, for example with JAVA_OPTS=-Xmx2g.";
    }
    if (failure instanceof NullPointerException || failure instanceof IndexOutOfBoundsException) {
      return "A bug in kafka-lzw: " + sentence(failure.toString()) + " --verbose shows where.";
    }
    if (cause != null && failure.getClass() == KafkaException.class) {
      return message + ": " + explain(cause);
    }
    return message;
  }

  private static boolean isWrapper(Throwable failure) {
    return failure instanceof ExecutionException
        || failure instanceof CompletionException
        || (failure instanceof UncheckedIOException
            && String.valueOf(failure.getCause()).equals(failure.getMessage()));
  }

  private static String messageOf(Throwable failure) {
    return Objects.requireNonNullElse(failure.getMessage(), failure.toString());
  }

  private static String sentence(String text) {
    return text.endsWith(".") ? text : text + ".";
  }
}
