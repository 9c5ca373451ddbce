package io.github.kafkalzw.monitor;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.util.Objects;
import java.util.Properties;

/** Reads the files that web pages are made of from the class path. Stateless. */
public final class PageFiles {
  private PageFiles() {}

  /** The text of a file in the package of that class. */
  public static String beside(Class<?> neighbour, String name) throws IOException {
    try (InputStream in = neighbour.getResourceAsStream(name)) {
      return new String(Objects.requireNonNull(in, name).readAllBytes(), UTF_8);
    }
  }

  /** The text of a file of the chart library, in the version that the POM names. */
  public static String uPlot(String name) throws IOException {
    Properties webjar = new Properties();
    webjar.load(
        new StringReader(
            beside(PageFiles.class, "/META-INF/maven/org.webjars.npm/uplot/pom.properties")));
    return beside(
        PageFiles.class,
        "/META-INF/resources/webjars/uplot/" + webjar.getProperty("version") + "/" + name);
  }
}
