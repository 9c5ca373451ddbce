package io.github.kafkalzw.cli.demo;

import io.github.kafkalzw.cli.shared.Terminal;
import io.github.kafkalzw.serde.LzwMessageFormatter;
import java.net.URI;
import java.nio.file.Path;

/** Tells the user how to reach a demo that stays up. */
final class Directions {
  private Directions() {}

  static String to(String broker, URI page) {
    return """

        The demo stays up for your own clients.
          Broker:    %1$s
          Web page:  %2$s
          Topics:    %3$s (write here), %4$s (compressed), %5$s

        Read the compressed topic with Kafka's console consumer:
          CLASSPATH=%6$s \\
          kafka-console-consumer.sh --bootstrap-server %1$s --topic %4$s --from-beginning \\
            --isolation-level read_committed --formatter %7$s

        Ctrl-C ends the demo and deletes its data."""
        .formatted(
            broker,
            page,
            DemoTopics.INPUT,
            DemoTopics.OUTPUT,
            DemoTopics.METRICS,
            Terminal.escape(shellWord(jar().toString())),
            LzwMessageFormatter.class.getName());
  }

  static String shellWord(String text) {
    return text.matches("[\\w./-]+") ? text : "'" + text.replace("'", "'\\''") + "'";
  }

  private static Path jar() {
    String url = Directions.class.getProtectionDomain().getCodeSource().getLocation().toString();
    return Path.of(URI.create(url));
  }
}
