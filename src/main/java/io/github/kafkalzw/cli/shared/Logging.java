package io.github.kafkalzw.cli.shared;

import java.util.Map;

/**
 * Sets up slf4j-simple, which writes to standard error. A configuration file would reach every user
 * of the library jar, so it is done here. A logger reads its level when it is first made, and a
 * {@code -Dorg.slf4j.simpleLogger...} property given to the JVM always wins.
 */
public final class Logging {
  private static final String PREFIX = "org.slf4j.simpleLogger.";
  private static final String PRODUCT_LEVEL = "log.io.github.kafkalzw";

  private Logging() {}

  /** Our warnings and nothing from Kafka; if verbose, our debug lines and Kafka's warnings. */
  public static void configure(boolean verbose) {
    Map.of(
            "defaultLogLevel", verbose ? "warn" : "off",
            "log.io.github", "warn",
            "showDateTime", "true",
            "dateTimeFormat", "yyyy-MM-dd'T'HH:mm:ssXXX",
            "showThreadName", Boolean.toString(verbose),
            "showShortLogName", "true")
        .forEach(Logging::setUnlessGiven);
    if (verbose) {
      setUnlessGiven(PRODUCT_LEVEL, "debug");
    }
  }

  /** Adds our info lines, for a command that runs as a service. Call it before the work starts. */
  public static void showProgress() {
    setUnlessGiven(PRODUCT_LEVEL, "info");
  }

  private static void setUnlessGiven(String name, String value) {
    System.getProperties().putIfAbsent(PREFIX + name, value);
  }
}
