package io.github.kafkalzw.monitor;

import static io.github.kafkalzw.testing.TestBroker.PATIENCE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.InstanceOfAssertFactories.STRING;
import static org.awaitility.Awaitility.await;

import io.github.kafkalzw.testing.Report;
import io.github.kafkalzw.testing.TestBroker;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The web page in headless Chromium. */
class PageIT {
  private static final String RATIO_LINE = "--accent";
  private static final String CHANGE_MARK = "--mark";
  private static final InetSocketAddress ANY_PORT =
      new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);

  private static final String ANYTHING_CUT =
      """
      return [...document.querySelectorAll("html, .scrolls, td")]
          .some((each) => each.scrollWidth > each.clientWidth);
      """;
  private static final String NOTE_CANVAS_TEXT =
      """
      window.drawn = [];
      CanvasRenderingContext2D.prototype.plainFillText ??= CanvasRenderingContext2D.prototype.fillText;
      CanvasRenderingContext2D.prototype.fillText = function (...all) {
        drawn.push(all[0]);
        this.plainFillText(...all);
      };
      """;
  private static final String HAS_DRAWN_A_DATE_NEAR =
      """
      return [arguments[0], arguments[0] - 7_200_000].some((time) =>
          drawn.includes(new Date(time).toLocaleDateString(undefined, {month: "short", day: "numeric"})));
      """;

  private static OpenPage page;

  private final TestBroker broker = TestBroker.shared();
  private final String topic = broker.createTopic("metrics", 1);
  private WebMonitor monitor;

  @BeforeAll
  static void startBrowser() {
    page = new OpenPage();
  }

  @AfterAll
  static void stopBrowser() {
    if (page != null) {
      page.close();
    }
  }

  @BeforeEach
  void openPage() throws IOException {
    monitor = WebMonitor.start(ANY_PORT, broker.clientConfig(), topic, null);
    page.open(monitor, "");
  }

  @AfterEach
  void stopServer() {
    monitor.close();
  }

  @Test
  void saysHowToGetReportsAndThenShowsThem() {
    page.awaitText("empty", "--metrics-topic " + topic);
    assertThat(page.text("tiles")).isEmpty();

    broker.produce(topic, twoMinutesWithAChangeOfDictionary());

    page.awaitText("jobs", "reader billing");
    assertThat(page.text("empty")).isEmpty();
    assertThat(page.text("ratio")).isEqualTo("10.00×");
    assertThat(page.text("ratio-title")).isEqualTo("Ratio with dictionary 00c0ffee");
    assertThat(page.text("saved")).isEqualTo("180.0 kB");
    assertThat(page.text("error-count")).isEqualTo("2");
    assertThat(page.text("errors")).contains("2@host", "2 not reported 0");
    assertThat(page.text("dictionaries"))
        .containsPattern("00c0ffee orders .* 4,096 1,800 .* 10.00×");
    assertThat(page.text("instances")).contains("1@host", "2@host");
    assertThat(page.logged()).isEmpty();
    await().atMost(PATIENCE).until(() -> page.pixels("ratio-chart", RATIO_LINE) > 300);
    assertThat(page.pixels("throughput-chart", RATIO_LINE)).isGreaterThan(300);
    assertThat(page.pixels("ratio-chart", CHANGE_MARK)).isGreaterThan(50);
    page.photograph("page");

    page.click("//option[contains(., 'billing')]");
    page.awaitText("saved", "8.0 kB");
  }

  @Test
  void showsMarkupFromTheTopicAsText() {
    String markup = "<b id=\"injected\">&amp;#=%</b>";
    Report report = Report.on(markup).readBy(markup).instance(markup).dictionary(markup);
    report.counts(7, 1, 70, 7).lastError(markup, 1, markup);
    broker.produce(topic, List.of(Report.on("orders").json(), report.json()));

    page.awaitText("jobs", markup);
    page.click("//option[contains(., 'injected')]");

    for (String table : List.of("view", "troubles", "dictionaries", "errors", "instances")) {
      page.awaitText(table, markup);
    }
    assertThat(page.texts("#injected")).isEmpty();
  }

  @Test
  void saysWhenItsDataIsStale() {
    long hourAgo = System.currentTimeMillis() - 3_600_000;
    broker.produce(topic, List.of(Report.on("orders").window(hourAgo - 5000, hourAgo).json()));
    page.awaitText("notice", "min, so these figures are stale");
    assertThat(page.pixels("ratio-chart", CHANGE_MARK)).isZero();

    broker.produce(topic, List.of(Report.on("orders").json()));
    await().atMost(PATIENCE).until(() -> page.text("notice").isEmpty());

    monitor.close();
    page.awaitText("notice", "The server of this page does not answer");
    assertThat(page.text("saved")).isEqualTo("16.0 kB");
    page.resize(OpenPage.PHONE);
    page.run("scrollTo(0, document.body.scrollHeight)");
    assertThat(page.isInView("header")).isFalse();
    assertThat(page.isInView("#notice")).isTrue();
  }

  @Test
  void drawsALonePointAndTheChangeWithinIt() {
    long minute = (System.currentTimeMillis() / 60_000 - 2) * 60_000;
    Report later = Report.on("orders").dictionary("00c0ffee").window(minute + 5000, minute + 9000);
    broker.produce(
        topic,
        List.of(
            Report.on("orders").window(minute - 600_000, minute - 595_000).json(), later.json()));
    page.awaitText("records", "200");

    page.click("//button[@value='HOURS']");

    await()
        .atMost(PATIENCE)
        .until(() -> page.texts("[aria-pressed=true]").equals(List.of("6 hours")));
    page.awaitText("records", "200");

    await().atMost(PATIENCE).until(() -> page.pixels("ratio-chart", RATIO_LINE) > 10);
    assertThat(page.pixels("ratio-chart", RATIO_LINE)).isLessThan(100);
    assertThat(page.pixels("ratio-chart", CHANGE_MARK)).isGreaterThan(50);
  }

  @Test
  void showsAWriterInTroubleOnTheFirstScreenOfAnotherTopicUntilItRecovers() {
    long start = System.currentTimeMillis() - 10_000;
    Report denied = Report.on("orders").application("shop").instance("7@web").reason("forbidden");
    broker.produce(
        topic,
        List.of(
            Report.on("logs").reason("learning").json(),
            Report.on("orders").dictionary("00c0ffee").window(start, start + 5000).json(),
            denied.window(start, start + 5000).json()));
    page.awaitText("instances", "none: forbidden");
    assertThat(page.text("jobs"))
        .contains("without a dictionary: learning", "without a dictionary: forbidden");
    page.click("//option[contains(., 'logs')]");
    page.awaitText("ratio-title", "without a dictionary");
    page.resize(OpenPage.PHONE);

    assertThat(page.texts("#troubles li"))
        .singleElement(STRING)
        .contains("1 writer without a dictionary on orders: forbidden.")
        .contains("kafka-lzw dictionary check", "shop (7@web)");
    assertThat(page.isInView("#troubles")).isTrue();
    assertThat(page.dotIsGreen()).isFalse();
    page.photograph("page-writer-phone");

    broker.produce(
        topic, List.of(denied.dictionary("00c0ffee").window(start + 5000, start + 9000).json()));
    await().atMost(PATIENCE).until(() -> page.text("troubles").isEmpty());
  }

  @Test
  void topicsWithLongNamesCanBeToldApartSortedAndClickedOnAPhoneToo() {
    String stem = "com.example.payments.settlement.production.eu-central-1.transactions.v";
    broker.produce(
        topic,
        IntStream.rangeClosed(1, 14)
            .mapToObj(n -> Report.on(stem + n).counts(100, 0, 10_000L * n, 2000).json())
            .toList());
    page.awaitText("jobs", "14 rows.");

    page.click("//*[@id='jobs']//button[.='Saved']");
    assertThat(page.texts("#jobs a")).startsWith(stem + 14, stem + 13).endsWith(stem + 1);
    page.click("//*[@id='jobs']//button[.='Topic']");
    assertThat(page.texts("#jobs a")).startsWith(stem + 1, stem + 2).endsWith(stem + 14);
    for (int width : List.of(OpenPage.DESKTOP, OpenPage.PHONE)) {
      page.resize(width);
      page.run(
          "document.querySelector('#jobs tr:last-child td').scrollIntoView({block: 'center'})");
      page.photograph("page-topics-" + width);
      assertThat(page.isInView("#jobs tbody tr:last-child")).isTrue();
      assertThat(page.texts("#jobs tbody tr:last-child").get(0)).contains("70.00×", "138.0 kB");
      assertThat(page.run(ANYTHING_CUT)).isEqualTo(false);
    }

    page.click("//*[@id='jobs']//td[.='118.0 kB']");
    page.awaitText("saved", "118.0 kB");
    assertThat(page.text("view")).isEqualTo(stem + "12: writers");
    assertThat(page.isInView("#saved")).isTrue();
  }

  @Test
  void saysWhenATableIsCutShort() {
    broker.produce(
        topic,
        IntStream.range(0, 60).mapToObj(n -> Report.on("t").instance(n + "@host").json()).toList());

    page.awaitText("instances", "25 of 50 rows. Cut short");
    assertThat(page.text("jobs")).endsWith("1 row.");
    page.click("//*[@id='instances']//button[.='Show all']");
    assertThat(page.texts("#instances tbody tr")).hasSize(50);
  }

  @Test
  void neverShowsOneTopicsFiguresUnderAnothersName() {
    broker.produce(
        topic,
        List.of(Report.on("orders").json(), Report.on("logs").counts(1, 0, 900, 200).json()));

    page.open(monitor, "#operation=COMPRESS&topic=ordres&reader=");
    page.awaitText("absence", "holds no report on this");
    assertThat(page.text("view")).isEqualTo("ordres: writers");
    assertThat(page.text("tiles")).isEmpty();

    page.open(monitor, "#topic=orders&range=YEARS");
    page.awaitText("saved", "8.0 kB");
    assertThat(page.text("notice")).contains("There is no range “YEARS”");
    assertThat(page.text("freshness")).startsWith("Last report");

    page.awaitText("jobs", "2 rows");
    monitor.close();
    page.click("//option[contains(., 'logs')]");
    page.awaitText("absence", "No figures");
    assertThat(page.text("view")).isEqualTo("logs: writers");
    assertThat(List.of("tiles", "ratio-chart", "dictionaries", "instances"))
        .allMatch(id -> page.text(id).isEmpty());
  }

  @Test
  void chartsOfOtherDaysHaveDates() {
    long end = System.currentTimeMillis() - Duration.ofDays(3).toMillis();
    broker.produce(topic, List.of(Report.on("orders").window(end - 7_200_000, end).json()));
    page.awaitText("records", "100");

    for (String range : List.of("DAYS", "MINUTES")) {
      page.click("//button[@value='" + range + "']");
      page.awaitText("records", "100");
      page.run(NOTE_CANVAS_TEXT);
      await().atMost(PATIENCE).until(() -> (Boolean) page.run(HAS_DRAWN_A_DATE_NEAR, end));
      page.photograph("page-" + range);
    }
  }

  @Test
  void workThatIsDoneDoesNotTurnStale() {
    long hourAgo = System.currentTimeMillis() - 3_600_000;
    broker.produce(topic, List.of(Report.on("orders").window(hourAgo - 5000, hourAgo).json()));
    page.awaitText("notice", "stale");

    monitor.conclude("All done.");

    page.awaitText("conclusion", "All done.");
    assertThat(page.text("notice")).isEmpty();
    assertThat(page.dotIsGreen()).isTrue();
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
}
