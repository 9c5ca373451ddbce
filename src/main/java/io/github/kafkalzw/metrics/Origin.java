package io.github.kafkalzw.metrics;

import java.lang.management.ManagementFactory;
import java.util.Locale;

/**
 * Who reports, and what it does. Immutable.
 *
 * @param applicationId shared by the processes that split one job between them
 * @param instance tells those processes apart
 */
public record Origin(Source source, String applicationId, String instance, Operation operation) {

  /** Returns this process's name as an instance: its id and its host. Looks the host up. */
  public static String thisProcess() {
    return ManagementFactory.getRuntimeMXBean().getName();
  }

  /** The kind of program that reports. */
  public enum Source {
    APP,
    SERDE;

    /** Returns the name that stands in the metrics record. */
    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }
}
