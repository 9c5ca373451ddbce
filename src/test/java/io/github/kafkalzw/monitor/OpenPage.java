package io.github.kafkalzw.monitor;

import static io.github.kafkalzw.testing.TestBroker.PATIENCE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.github.kafkalzw.testing.Browser;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.openqa.selenium.By;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;

/** The web page in headless Chromium, and what an operator does with it. */
final class OpenPage implements AutoCloseable {
  static final int DESKTOP = 1280;
  static final int PHONE = 390;

  private final ChromeDriver browser = Browser.start();

  /** Loads the page anew, on a desktop's screen. */
  void open(WebMonitor monitor, String fragment) {
    browser.get("about:blank");
    logged(); // Drops what an earlier page logged.
    resize(DESKTOP);
    browser.get(monitor.uri() + fragment);
  }

  void resize(int width) {
    browser.executeCdpCommand(
        "Emulation.setDeviceMetricsOverride",
        Map.of("width", width, "height", 800, "deviceScaleFactor", 1, "mobile", false));
  }

  void click(String xpath) {
    browser.findElement(By.xpath(xpath)).click();
  }

  Object run(String script, Object... arguments) {
    return browser.executeScript(script, arguments);
  }

  /** What is visible of the element. */
  String text(String id) {
    return browser.findElement(By.id(id)).getText();
  }

  void awaitText(String id, String expected) {
    await().atMost(PATIENCE).untilAsserted(() -> assertThat(text(id)).contains(expected));
  }

  @SuppressWarnings("unchecked")
  List<String> texts(String selector) {
    return (List<String>)
        run("return [...document.querySelectorAll(arguments[0])].map(e => e.innerText)", selector);
  }

  /** Whether it is drawn, and lies within the window as that is scrolled now. */
  boolean isInView(String selector) {
    return (Boolean)
        run(
            """
            const box = document.querySelector(arguments[0]).getBoundingClientRect();
            return box.width > 0 && box.top >= 0 && box.left >= 0
                && box.bottom <= innerHeight && box.right <= innerWidth;
            """,
            selector);
  }

  boolean dotIsGreen() {
    return (Boolean)
        run(
            """
            const dot = getComputedStyle(document.getElementById("freshness"), "::before");
            return dot.color === getComputedStyle(document.getElementById("ratio")).color;
            """);
  }

  /** Counts the pixels of a chart that have the colour of this CSS variable. */
  long pixels(String chartId, String variable) {
    return (Long)
        run(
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

  /** What the console has had since the last call. */
  List<LogEntry> logged() {
    return browser.manage().logs().get(LogType.BROWSER).getAll();
  }

  /** Saves what the window shows under {@code target}, for a person to look at. */
  void photograph(String name) {
    try {
      Files.write(Path.of("target", name + ".png"), browser.getScreenshotAs(OutputType.BYTES));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() {
    browser.quit();
  }
}
