package io.github.kafkalzw.cli.analysis;

import static io.github.kafkalzw.testing.BatchedTopics.produce;
import static io.github.kafkalzw.testing.BatchedTopics.records;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.testing.Browser;
import io.github.kafkalzw.testing.Cli;
import io.github.kafkalzw.testing.SampleRecords;
import io.github.kafkalzw.testing.TestBroker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.Dimension;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.Rectangle;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.logging.LogType;

/** The reports in headless Chromium. */
class ReportPagesIT {
  private static final String NAME_WITH_MARKUP = "<img src=x> & \"orders\" %s";

  private static final Dimension LAPTOP = new Dimension(1_280, 650);
  private static final Dimension PHONE = new Dimension(390, 700);

  private static ChromeDriver browser;

  @TempDir Path folder;
  private Path input;
  private Path page;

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
  void writeRecords() throws IOException {
    input = RecordLines.write(folder.resolve(NAME_WITH_MARKUP), SampleRecords.orders(400, 1));
    page = folder.resolve("report.html");
  }

  @Test
  void compareStartsWithItsVerdictAndNamesEachLineAtItsEnd() throws IOException {
    Cli run = Cli.run("compare", "--input", input, "--report", page);

    assertThat(run.out()).containsSubsequence("pays on this data", "lzw.mode=dictionary", "ratios");
    assertOpensWith("compare", "kafka-lzw pays", "lzw.mode=dictionary");
    assertThat(texts("h1")).containsExactly("Will it pay on " + input + "?");
    assertThat(texts(".name text")).contains("lzw dictionary", "kafka zstd");
    List<Rectangle> names =
        browser.findElements(By.cssSelector(".name text")).stream()
            .map(WebElement::getRect)
            .toList();
    for (int i = 1; i < names.size(); i++) {
      assertThat(names.get(i).y).isGreaterThanOrEqualTo(names.get(i - 1).y + 12);
      assertThat(names.get(i).x + names.get(i).width).isLessThan(PHONE.width);
    }
  }

  @Test
  void surveyStartsWithItsSumsAndFoldsAwayWhatItDidNotMeasure() throws IOException {
    TestBroker broker = TestBroker.shared();
    String prefix = TestBroker.uniqueName("page");
    String topic = broker.createTopic(prefix + "-" + "orders".repeat(30), 1);
    String deep = broker.createTopic(prefix + "-pumps", 1);
    String empty = broker.createTopic(prefix + "-idle", 1);
    produce(broker, Map.of(), 2, records(topic, SampleRecords.orders(400, 1)));
    produce(broker, Map.of(), 100, records(deep, SampleRecords.pumpLogs(400, 1)));

    Surveys.run(broker, prefix + "-.*", "--report", page);

    assertOpensWith("survey", "kafka-lzw pays on 2 of 2 topics measured", "lzw.mode=dictionary");
    assertThat(texts(".verdict").get(0))
        .contains("rate rests on", "By compression.type alone", "All replicas");
    assertThat(texts(".bars span")).contains(topic, deep);
    assertThat(texts("main > table td")).contains(topic, deep, "pays");
    assertThat(texts("main").get(0)).doesNotContain(empty);
    browser.findElements(By.tagName("summary")).forEach(WebElement::click);
    assertThat(texts("main").get(0)).containsOnlyOnce(empty);
    assertFitsWidth(PHONE);
  }

  @Test
  void sweepStartsWithItsKAndChartsRatioTimeAndDictionarySize() throws IOException {
    Cli.run("sweep", input, "--bits", "9-20", "--report", page);

    assertOpensWith("sweep", "K=", "lzw.bits=");
    assertThat(texts("h2").get(0)).contains(NAME_WITH_MARKUP);
    assertThat(texts("figcaption"))
        .containsExactly("Ratio", "Time (ms)", "Dictionary size (entries)");
  }

  /** On a laptop in the light theme, and then on a phone in the dark one, where it stays. */
  private void assertOpensWith(String name, String verdict, String setting) throws IOException {
    for (Dimension screen : List.of(LAPTOP, PHONE)) {
      boolean dark = screen.equals(PHONE);
      browser.executeCdpCommand(
          "Emulation.setDeviceMetricsOverride",
          Map.of(
              "width",
              screen.width,
              "height",
              screen.height,
              "deviceScaleFactor",
              1,
              "mobile",
              false));
      var theme = Map.of("name", "prefers-color-scheme", "value", dark ? "dark" : "light");
      browser.executeCdpCommand("Emulation.setEmulatedMedia", Map.of("features", List.of(theme)));
      browser.get(page.toUri().toString());
      Path pictures = Files.createDirectories(Path.of("target/reports"));
      Files.write(
          pictures.resolve(name + "-" + screen.width + ".png"),
          browser.getScreenshotAs(OutputType.BYTES));

      // The page's policy forbids every load, so an empty log shows that it needs no other file.
      assertThat(browser.manage().logs().get(LogType.BROWSER).getAll()).isEmpty();
      assertThat(browser.findElements(By.tagName("img"))).isEmpty();
      assertThat(texts(".verdict p").get(0)).startsWith(verdict);
      assertThat(texts(".opening pre").get(0)).contains(setting);
      Rectangle opening = browser.findElement(By.className("opening")).getRect();
      assertThat(opening.y + opening.height).isLessThanOrEqualTo(screen.height);
      assertFitsWidth(screen);
      String background = browser.findElement(By.tagName("body")).getCssValue("background-color");
      int green = Integer.parseInt(background.split(",", -1)[1].strip());
      assertThat(green < 64).as(background).isEqualTo(dark);
    }
  }

  private static void assertFitsWidth(Dimension screen) {
    assertThat((Long) browser.executeScript("return document.documentElement.scrollWidth"))
        .isLessThanOrEqualTo(screen.width);
  }

  private static List<String> texts(String selector) {
    return browser.findElements(By.cssSelector(selector)).stream()
        .map(WebElement::getText)
        .toList();
  }
}
