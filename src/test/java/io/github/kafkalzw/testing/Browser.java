package io.github.kafkalzw.testing;

import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;

/** Headless Chrome or Chromium. */
public final class Browser {
  private Browser() {}

  /** Starts one that the caller quits, or skips the test where none is installed. */
  public static ChromeDriver start() {
    var options = new ChromeOptions();
    // On Ubuntu, AppArmor lets Chrome start its sandbox, but not a Chromium from elsewhere.
    options.setBinary(Programs.require("google-chrome", "chromium", "chromium-browser").toFile());
    options.addArguments(
        "--headless",
        "--window-size=1280,1300",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync");
    if (System.getProperty("user.name").equals("root")) {
      options.addArguments("--no-sandbox");
    }
    ChromeDriverService driver =
        new ChromeDriverService.Builder()
            .usingDriverExecutable(Programs.require("chromedriver").toFile())
            .build();
    return new ChromeDriver(driver, options);
  }
}
