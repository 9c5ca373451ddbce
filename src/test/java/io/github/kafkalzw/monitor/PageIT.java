package io.github.kafkalzw.monitor;

import static io.github.kafkalzw.testing.TestBroker.PATIENCE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.github.kafkalzw.testing.Browser;
import io.github.kafkalzw.testing.Report;
import io.github.kafkalzw.testing.TestBroker;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.By;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.logging.LogType;

/** The web page in headless Chromium. */
class PageIT {
  private static final String RATIO_LINE = "--accent";
  private static final String CHANGE_MARK = "--mark";

  private static ChromeDriver browser;

  private final TestBroker broker = TestBroker.shared();
  private final String topic = broker.createTopic("metrics", 1);
  private WebMonitor monitor;

  @BeforeAll
  static void startBrowser() {
    browser = Browser.start();
  }

  @AfterAll
  static void stopBrowser() {
    if (browser != null) {
      browser.quit();
    }
  }

  @BeforeEach
  void openPage() throws IOException {
    monitor =
        WebMonitor.start(
            new InetSocketAddress(InetAddress.getLoopbackAddress(), 0),
            broker.clientConfig(),
            topic,
            null);
    browser.get("about:blank");
    browser.manage().logs().get(LogType.BROWSER); // Drops what an earlier page logged.
    browser.get(monitor.uri().toString());
  }

  @AfterEach
  void stopServer() {
    monitor.close();
  }

  @Test
  void saysHowToGetReportsAndThenShowsThem() throws IOException {
    awaitText("empty", "--metrics-topic " + topic);
    assertThat(text("details")).isEmpty();

    broker.produce(topic, twoMinutesWithAChangeOfDictionary());

    awaitText("jobs", "reader billing");
    assertThat(text("empty")).isEmpty();
    assertThat(text("ratio")).isEqualTo("4.00×");
    assertThat(text("ratio-note")).startsWith("10.00×");
    assertThat(text("saved")).isEqualTo("180.0 kB");
    assertThat(text("error-count")).isEqualTo("2");
    assertThat(text("errors")).contains("orders 2@host 0 2");
    assertThat(text("dictionaries")).containsPattern("00c0ffee orders .* 4,096 1,800 .* 10.00×");
    assertThat(text("instances")).contains("1@host", "2@host");
    assertThat(browser.manage().logs().get(LogType.BROWSER).getAll()).isEmpty();
    await().atMost(PATIENCE).until(() -> pixels("ratio-chart", RATIO_LINE) > 300);
    assertThat(pixels("throughput-chart", RATIO_LINE)).isGreaterThan(300);
    assertThat(pixels("ratio-chart", CHANGE_MARK)).isGreaterThan(50);
    Files.write(Path.of("target", "page.png"), browser.getScreenshotAs(OutputType.BYTES));

    browser.findElement(By.xpath("//option[contains(., 'billing')]")).click();
    awaitText("saved", "8.0 kB");
  }

  @Test
  void showsMarkupFromTheTopicAsText() {
    String markup = "<b id=\"injected\">&amp;#=%</b>";
    Report report = Report.on(markup).readBy(markup).instance(markup).dictionary(markup);
    broker.produce(topic, List.of(Report.on("orders").json(), report.counts(7, 1, 70, 7).json()));

    awaitText("jobs", markup);
    browser.findElement(By.xpath("//option[contains(., 'injected')]")).click();

    for (String table : List.of("dictionaries", "errors", "instances")) {
      awaitText(table, markup);
    }
    assertThat(browser.findElements(By.id("injected"))).isEmpty();
  }

  @Test
  void saysWhenItsDataIsStale() {
    long hourAgo = System.currentTimeMillis() - 3_600_000;
    broker.produce(topic, List.of(Report.on("orders").window(hourAgo - 5000, hourAgo).json()));
    awaitText("notice", "min, so these figures are stale");
    assertThat(pixels("ratio-chart", CHANGE_MARK)).isZero();

    broker.produce(topic, List.of(Report.on("orders").json()));
    await().atMost(PATIENCE).until(() -> text("notice").isEmpty());

    monitor.close();
    awaitText("notice", "The server of this page does not answer");
    assertThat(text("saved")).isEqualTo("16.0 kB");
  }

  @Test
  void drawsALonePointAndTheChangeWithinIt() {
    long minute = (System.currentTimeMillis() / 60_000 - 2) * 60_000;
    Report later = Report.on("orders").dictionary("00c0ffee").window(minute + 5000, minute + 9000);
    broker.produce(
        topic,
        List.of(
            Report.on("orders").window(minute - 600_000, minute - 595_000).json(), later.json()));
    awaitText("records", "200");

    browser.findElement(By.cssSelector("button[value=HOURS]")).click();

    await()
        .atMost(PATIENCE)
        .until(
            () ->
                !browser
                    .findElements(By.cssSelector("[value=HOURS][aria-pressed=true]"))
                    .isEmpty());
    await().atMost(PATIENCE).until(() -> pixels("ratio-chart", RATIO_LINE) > 10);
    assertThat(pixels("ratio-chart", RATIO_LINE)).isLessThan(100);
    assertThat(pixels("ratio-chart", CHANGE_MARK)).isGreaterThan(50);
  }

  /** Writers take 240 kB to 60 kB. A reader reports some of the same bytes. */
  private static List<byte[]> twoMinutesWithAChangeOfDictionary() {
    long start = System.currentTimeMillis() - 120_000;
    List<byte[]> reports = new ArrayList<>();
    for (int window = 0; window < 24; window++) {
      Report report =
          window < 6
              ? Report.on("orders").counts(100, 0, 10_000, 7000)
              : Report.on("orders").dictionary("00c0ffee").counts(100, 0, 10_000, 1000);
      reports.add(report.window(start + window * 5000L, start + window * 5000L + 5000).json());
    }
    reports.add(Report.on("orders").instance("2@host").counts(0, 2, 0, 0).json());
    reports.add(Report.on("orders").readBy("billing").json());
    return reports;
  }

  /** Counts the pixels of a chart that have the colour of this CSS variable. */
  private static long pixels(String chartId, String variable) {
    return (Long)
        browser.executeScript(
            """
            const canvas = document.getElementById(arguments[0]).querySelector("canvas");
            const hex = getComputedStyle(document.body).getPropertyValue(arguments[1]).trim();
            const wanted = parseInt(hex.slice(1) + "ff", 16);
            const image = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
            const view = new DataView(image.data.buffer);
            let found = 0;
            for (let at = 0; at < view.byteLength; at += 4) {
              if (view.getUint32(at) >>> 7 === wanted >>> 7) found++;
            }
            return found;
            """,
            chartId,
            variable);
  }

  private static void awaitText(String id, String expected) {
    await().atMost(PATIENCE).untilAsserted(() -> assertThat(text(id)).contains(expected));
  }

  private static String text(String id) {
    return browser.findElement(By.id(id)).getText();
  }
}
