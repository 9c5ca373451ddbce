package io.github.kafkalzw.monitor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.InstanceOfAssertFactories.STRING;

import io.github.kafkalzw.metrics.MetricsRecord;
import io.github.kafkalzw.serde.LzwSerializer;
import io.github.kafkalzw.streams.AppConfig;
import io.github.kafkalzw.streams.Direction;
import io.github.kafkalzw.streams.LzwApp;
import io.github.kafkalzw.testing.TestBroker;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The pages of real apps that share a metrics topic, in headless Chromium. */
class PageOfAppsIT {
  private static final InetSocketAddress ANY_PORT =
      new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);

  private final TestBroker broker = TestBroker.shared();
  private final String topic = broker.createTopic("metrics", 1);
  private final OpenPage page = new OpenPage();

  @AfterEach
  void stopBrowser() {
    page.close();
  }

  @Test
  void anAppWaitsForRecordsAndItsErrorsAndItsStopShowOnEveryPage() throws IOException {
    String plain = broker.createTopic("plain", 1);
    String frames = broker.createTopic("frames", 1);
    byte[] frame = new LzwSerializer<String>().serialize(frames, "again and ".repeat(30));
    byte[] cut = Arrays.copyOf(frame, frame.length - 2);
    try (LzwApp writer = start(Direction.COMPRESS, plain, "");
        WebMonitor writers = pageOf(writer, Direction.COMPRESS)) {
      page.open(writers, "");
      page.awaitText("waiting", "The app is running, and waits for records on " + plain);
      assertThat(page.text("empty")).isEmpty();
      broker.produce(plain, List.of(new byte[100]));
      broker.produce(frames, List.of(frame, cut));

      for (int start = 0; start < 2; start++) {
        try (LzwApp strict = start(Direction.DECOMPRESS, frames, "")) {
          assertThatThrownBy(strict::awaitStop).hasMessageContaining("offset 1");
        }
      }
      page.awaitText(
          "troubles", "The app stopped on " + frames + ": malformed at offset 1 of partition 0.");
      page.awaitText("errors", "2 rows");
      assertThat(page.text("error-count")).isEqualTo("0");
      assertThat(page.dotIsGreen()).isFalse();
      page.photograph("page-stopped");

      try (LzwApp reader = start(Direction.DECOMPRESS, frames, "malformed");
          WebMonitor readers = pageOf(reader, Direction.DECOMPRESS)) {
        page.open(readers, "");
        page.awaitText("troubles", "1 error in decompressing " + frames);
        assertThat(page.texts("#troubles li"))
            .singleElement(STRING)
            .contains("malformed at offset 1 of partition 0", "in " + frames + "-out-dlq");
        assertThat(page.isInView("#troubles")).isTrue();
        assertThat(page.text("error-count")).isEqualTo("1");
        assertThat(page.dotIsGreen()).isFalse();
        page.photograph("page-error");
      }
    }
    assertThat(broker.readAll(topic))
        .map(record -> MetricsRecord.parse(record.value()).orElseThrow())
        .filteredOn(report -> report.topic().equals(frames))
        .satisfies(
            reports -> {
              assertThat(reports.stream().mapToLong(each -> each.counts().records()).sum()).isOne();
              assertThat(reports.stream().mapToLong(each -> each.counts().errors()).sum()).isOne();
            });
  }

  private LzwApp start(Direction direction, String input, String deadLetterCauses) {
    Map<String, Object> settings = broker.clientConfig();
    settings.put("lzw.mode", "record");
    settings.put("lzw.metrics.interval.ms", 500);
    settings.put("lzw.dead.letter.causes", deadLetterCauses);
    settings.put("session.timeout.ms", 2000);
    settings.put("heartbeat.interval.ms", 300);
    var app =
        new LzwApp(new AppConfig(direction, input, input + "-out", topic, settings), report -> {});
    app.start();
    return app;
  }

  private WebMonitor pageOf(LzwApp app, Direction direction) throws IOException {
    var meters = new AppMeters(direction.operation(), app.inputTopics().get(0), app::state);
    return WebMonitor.start(ANY_PORT, broker.clientConfig(), topic, meters);
  }
}
