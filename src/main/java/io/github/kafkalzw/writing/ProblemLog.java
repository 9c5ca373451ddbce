package io.github.kafkalzw.writing;

import io.github.kafkalzw.store.StoreException;
import java.util.concurrent.atomic.AtomicReference;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Logs a problem once for as long as it lasts, however often it is met. Thread-safe. */
final class ProblemLog {
  private static final Logger LOG = LoggerFactory.getLogger(ProblemLog.class);

  private final String consequence;
  private final AtomicReference<String> last = new AtomicReference<>("");

  ProblemLog(String consequence) {
    this.consequence = consequence;
  }

  void report(Throwable problem) {
    String text = String.valueOf(problem.getMessage());
    if (problem instanceof StoreException) {
      report(text);
    } else if (isNew(text)) {
      LOG.warn("{}.", consequence, problem);
    }
  }

  void report(String problem) {
    if (isNew(problem)) {
      LOG.warn("{}. {}", consequence, problem);
    }
  }

  void clear() {
    if (isNew("")) {
      LOG.info("No longer so: {}.", consequence);
    }
  }

  private boolean isNew(String problem) {
    return !last.getAndSet(problem).equals(problem);
  }
}
