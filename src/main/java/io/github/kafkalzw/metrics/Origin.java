package io.github.kafkalzw.metrics;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.Locale;

/**
 * Who reports, and what it does. Immutable.
 *
 * @param applicationId shared by the processes that split one job between them
 * @param instance tells those processes apart
 */
public record Origin(Source source, String applicationId, String instance, Operation operation) {

  /** Returns this process's name as an instance: its host's name and its process id. */
  public static String thisProcess() {
    return hostName() + "-" + ProcessHandle.current().pid();
  }

  private static String hostName() {
    try {
      return InetAddress.getLocalHost().getHostName();
    } catch (UnknownHostException unresolvable) {
      return System.getenv().getOrDefault("HOSTNAME", "unknown");
    }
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
