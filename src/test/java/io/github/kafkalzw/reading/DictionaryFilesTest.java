package io.github.kafkalzw.reading;

import static io.github.kafkalzw.testing.SampleDictionaries.ORDER;
import static io.github.kafkalzw.testing.SampleDictionaries.ORDERS;
import static io.github.kafkalzw.testing.SampleDictionaries.dictionaryOf;
import static io.github.kafkalzw.testing.SampleDictionaries.frameFor;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.host.HostLoader;
import io.github.kafkalzw.settings.LzwConfig;
import io.github.kafkalzw.store.StoreException;
import io.github.kafkalzw.testing.SampleDictionaries;
import io.github.kafkalzw.writing.ValueWriter;
import java.io.IOException;
import java.net.JarURLConnection;
import java.net.URL;
import java.net.URLClassLoader;
import java.net.URLConnection;
import java.net.URLStreamHandler;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.Enumeration;
import java.util.List;
import java.util.Map;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.jar.JarOutputStream;
import org.apache.kafka.common.config.ConfigException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DictionaryFilesTest {
  private static final Dictionary OTHER = ORDERS.salted();

  @TempDir private Path folder;

  @Test
  void aFolderIsReadWholeAndAnIdPicksTheOneToWriteWith() throws IOException {
    write("a b#1.lzwd", ORDERS);
    write("any name", OTHER);
    Files.writeString(folder.resolve("README"), "not a dictionary");
    var pinned =
        new LzwConfig(
            Map.of(
                "lzw.dictionary.path",
                folder.toString(),
                "lzw.dictionary.id",
                Dictionary.formatId(OTHER.id())));

    assertThat(dictionaryOf(new ValueWriter(pinned).write("t", ORDER))).hasValue(OTHER.id());
    assertThat(dictionaryOf(new ValueWriter(config(folder)).write("t", ORDER))).isEmpty();
    assertThat(new ValueReader(config(folder)).read(frameFor(ORDERS))).isEqualTo(ORDER);
    assertThat(new ValueReader(config(folder)).read(frameFor(OTHER))).isEqualTo(ORDER);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "classpath:dicts/orders.lzwd",
        "classpath:/dicts/orders.lzwd",
        "classpath:dicts",
        "classpath:dicts/"
      })
  void aFileOrAFolderIsFoundInAJarAndInAClassFolder(String path) throws IOException {
    Files.createDirectories(folder.resolve("classes/dicts"));
    write("classes/dicts/orders.lzwd", ORDERS);
    jarWith("app.jar", "orders.lzwd", ORDERS);
    ClassLoader before = Thread.currentThread().getContextClassLoader();
    for (String root : List.of("classes", "app.jar")) {
      try (var loader =
          new URLClassLoader(new URL[] {folder.resolve(root).toUri().toURL()}, before)) {
        Thread.currentThread().setContextClassLoader(loader);
        assertThat(new ValueWriter(config(path)).write("t", ORDER)).isEqualTo(frameFor(ORDERS));
      } finally {
        Thread.currentThread().setContextClassLoader(before);
      }
    }
  }

  @Test
  void aFolderIsReadFromEveryJarThatHasAPartOfIt() throws IOException {
    URL[] jars = {jarWith("one.jar", "a b+#1.lzwd", ORDERS), jarWith("two.jar", "other", OTHER)};
    try (var loader = new URLClassLoader(jars, getClass().getClassLoader())) {
      ValueReader reader =
          new HostLoader(loader).call(() -> new ValueReader(config("classpath:dicts")));

      assertThat(reader.read(frameFor(ORDERS))).isEqualTo(ORDER);
      assertThat(reader.read(frameFor(OTHER))).isEqualTo(ORDER);
    }
  }

  @Test
  void aFolderIsReadWhereItsEntryIsNamedWithoutASlashAsInSpringBoot() throws IOException {
    URL jar = jarWith("app.jar", "orders.lzwd", ORDERS);
    var nested =
        new URLStreamHandler() {
          @Override
          protected URLConnection openConnection(URL url) throws IOException {
            return url.getPath().endsWith("/dicts")
                ? new BootFolder(url, jar)
                : new URL(url.toString()).openConnection();
          }
        };
    var loader =
        new ClassLoader(getClass().getClassLoader()) {
          @Override
          protected Enumeration<URL> findResources(String name) throws IOException {
            return Collections.enumeration(
                List.of(new URL(null, "jar:" + jar + "!/" + name, nested)));
          }
        };

    ValueReader reader =
        new HostLoader(loader).call(() -> new ValueReader(config("classpath:dicts")));

    assertThat(reader.read(frameFor(ORDERS))).isEqualTo(ORDER);
  }

  private static final class BootFolder extends JarURLConnection {
    private final URL jar;

    BootFolder(URL url, URL jar) throws IOException {
      super(url);
      this.jar = jar;
    }

    @Override
    public void connect() {}

    @Override
    public JarFile getJarFile() throws IOException {
      return new JarFile(jar.getPath());
    }

    @Override
    public JarEntry getJarEntry() {
      return new JarEntry("dicts") {
        @Override
        public boolean isDirectory() {
          return true;
        }
      };
    }
  }

  private URL jarWith(String name, String file, Dictionary dictionary) throws IOException {
    try (var jar = new JarOutputStream(Files.newOutputStream(folder.resolve(name)))) {
      jar.putNextEntry(new JarEntry("dicts/"));
      jar.putNextEntry(new JarEntry("dicts/" + file));
      jar.write(dictionary.toBytes());
    }
    return folder.resolve(name).toUri().toURL();
  }

  @Test
  void aPathWithoutADictionaryIsRefusedAtTheStart() throws IOException {
    Path empty = Files.createDirectory(folder.resolve("empty"));
    Path cut = Files.write(folder.resolve("cut.lzwd"), Arrays.copyOf(ORDERS.toBytes(), 100));

    for (Object path : List.of(empty, cut, folder.resolve("absent"), "classpath:absent")) {
      assertThatThrownBy(() -> new ValueReader(config(path)))
          .isInstanceOf(ConfigException.class)
          .hasMessageContainingAll("lzw.dictionary.path", path.toString());
    }
  }

  @Test
  void twoFilesWithOneIdAreRefused() throws IOException {
    write("one", SampleDictionaries.withOneId().get(0));
    write("two", SampleDictionaries.withOneId().get(1));

    assertThatThrownBy(() -> new ValueReader(config(folder))).hasMessageContaining("the same id");
  }

  @Test
  void anIdThatNoFileHasIsNamedByWriterAndReader() throws IOException {
    write("orders.lzwd", ORDERS);
    String id = Dictionary.formatId(OTHER.id());
    var pinned =
        new LzwConfig(Map.of("lzw.dictionary.path", folder.toString(), "lzw.dictionary.id", id));

    assertThatThrownBy(() -> new ValueWriter(pinned))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining(id);
    assertThatThrownBy(() -> new ValueReader(pinned).read(frameFor(OTHER)))
        .isInstanceOf(StoreException.class)
        .hasMessageContainingAll(id, folder.toString());
  }

  private void write(String name, Dictionary dictionary) throws IOException {
    Files.write(folder.resolve(name), dictionary.toBytes());
  }

  private static LzwConfig config(Object path) {
    return new LzwConfig(Map.of("lzw.dictionary.path", path.toString()));
  }
}
