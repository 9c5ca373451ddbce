package io.github.kafkalzw.upgrade;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.testing.ChildProcess;
import java.io.File;
import java.io.UncheckedIOException;
import java.net.MalformedURLException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.junit.jupiter.params.provider.Arguments;

/**
 * The versions that meet in an upgrade: each release, and this build. {@code -Dreleased} names the
 * folder in which {@code .ci/try-upgrade} has unpacked the releases.
 */
public enum Release {
  V1_0_0("1.0.0", "6532aaf"),
  V1_1_0("1.1.0", "df30b64"),
  CURRENT("", "");

  /** For {@code @MethodSource}: a test gets each release in turn. */
  public static final String EACH = "io.github.kafkalzw.upgrade.Release#released";

  /** For {@code @MethodSource}: a test gets each release and this build, in both orders. */
  public static final String BOTH_WAYS = "io.github.kafkalzw.upgrade.Release#bothWays";

  private static final Map<Release, ClassLoader> LOADERS = new ConcurrentHashMap<>();

  private final String version;
  private final String commit;

  Release(String version, String commit) {
    this.version = version;
    this.commit = commit;
  }

  /** Takes this project's classes from one jar alone, and Kafka's from the tests. */
  private static final class OwnClassesFirst extends URLClassLoader {
    OwnClassesFirst(URL jar) {
      super(new URL[] {jar}, Release.class.getClassLoader());
    }

    @Override
    protected synchronized Class<?> loadClass(String name, boolean resolve)
        throws ClassNotFoundException {
      if (!name.startsWith("io.github.kafkalzw.")) {
        return super.loadClass(name, resolve);
      }
      Class<?> loaded = findLoadedClass(name);
      return loaded != null ? loaded : findClass(name);
    }
  }

  public static List<Release> released() {
    return Stream.of(values()).filter(release -> release != CURRENT).toList();
  }

  static Stream<Arguments> bothWays() {
    return released().stream()
        .flatMap(old -> Stream.of(Arguments.of(old, CURRENT), Arguments.of(CURRENT, old)));
  }

  /** Starts this version's program. */
  public ChildProcess launch(Object... args) {
    return this == CURRENT
        ? ChildProcess.cli(args)
        : ChildProcess.cliWith(List.of("-cp", libraries() + File.separator + "*"), args);
  }

  /** Runs this version's program, which must succeed, and returns what it printed. */
  public String run(Object... args) {
    try (ChildProcess process = launch(args)) {
      assertThat(process.awaitExit()).as("%s %s%n%s", this, List.of(args), process).isZero();
      return process.out();
    }
  }

  /** This version's {@code LzwSerde} around bytes, in this JVM. */
  @SuppressWarnings("unchecked")
  public Serde<byte[]> serde(Map<String, ?> settings, boolean isKey)
      throws ReflectiveOperationException {
    Serde<byte[]> serde =
        (Serde<byte[]>)
            type("serde.LzwSerde").getConstructor(Serde.class).newInstance(Serdes.ByteArray());
    serde.configure(settings, isKey);
    return serde;
  }

  /** A class of this version, by its name below our package. */
  public Class<?> type(String name) throws ClassNotFoundException {
    ClassLoader loader =
        this == CURRENT
            ? Release.class.getClassLoader()
            : LOADERS.computeIfAbsent(this, Release::newLoader);
    return loader.loadClass("io.github.kafkalzw." + name);
  }

  private ClassLoader newLoader() {
    try {
      return new OwnClassesFirst(
          libraries().resolve("kafka-lzw-" + version + ".jar").toUri().toURL());
    } catch (MalformedURLException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Path libraries() {
    String cache = System.getProperty("user.home") + "/.cache/kafka-lzw";
    Path folder = Path.of(System.getProperty("released", cache), "released-" + commit, "lib");
    assertThat(folder).as("%s, which .ci/try-upgrade builds", version).isNotEmptyDirectory();
    return folder;
  }
}
