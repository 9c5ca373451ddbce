package io.github.kafkalzw.reading;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.kafkalzw.host.HostLoader;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.net.JarURLConnection;
import java.net.URISyntaxException;
import java.net.URL;
import java.net.URLConnection;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.stream.Stream;

/** The files that a value of {@code lzw.dictionary.path} stands for. */
public record DictionaryPath(List<URL> files, boolean isFolder) {
  /** The file in an export that says which dictionary is whose. It is not a dictionary. */
  public static final String CATALOG = "catalog.properties";

  private static final String CLASSPATH = "classpath:";

  static DictionaryPath resolve(String path) throws IOException {
    try {
      return path.startsWith(CLASSPATH)
          ? onClassPath(path.substring(CLASSPATH.length()).replaceAll("^/+|/+$", ""))
          : onDisk(Path.of(path));
    } catch (InvalidPathException | URISyntaxException e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  /** The files of a folder that should be dictionaries, by name. */
  public static List<Path> list(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files
          .filter(file -> Files.isRegularFile(file) && isCandidate(file.toFile().getName()))
          .sorted()
          .toList();
    }
  }

  private static DictionaryPath onDisk(Path path) throws IOException {
    if (!Files.exists(path)) {
      throw new FileNotFoundException("there is no " + path.toAbsolutePath());
    }
    boolean isFolder = Files.isDirectory(path);
    List<URL> urls = new ArrayList<>();
    for (Path file : isFolder ? list(path) : List.of(path)) {
      urls.add(file.toUri().toURL());
    }
    return new DictionaryPath(urls, isFolder);
  }

  /** A folder may be spread over several jars. Of a file, the first counts, as for a class. */
  private static DictionaryPath onClassPath(String name) throws IOException, URISyntaxException {
    ClassLoader loader = Thread.currentThread().getContextClassLoader();
    List<URL> places = loader == null ? List.of() : Collections.list(loader.getResources(name));
    if (places.isEmpty()) {
      places = Collections.list(HostLoader.of(DictionaryPath.class).loader().getResources(name));
    }
    if (places.isEmpty()) {
      throw new FileNotFoundException(
          "the class path has no " + name + ". A folder in a jar needs an entry of its own");
    }
    List<URL> urls = new ArrayList<>();
    for (URL place : places) {
      DictionaryPath found = at(place);
      if (found.isFolder()) {
        urls.addAll(found.files());
      } else if (urls.isEmpty()) {
        return found;
      }
    }
    return new DictionaryPath(urls, true);
  }

  private static DictionaryPath at(URL url) throws IOException, URISyntaxException {
    if (url.getProtocol().equals("file") || url.getProtocol().equals("jrt")) {
      return onDisk(Path.of(url.toURI()));
    }
    if (connect(url) instanceof JarURLConnection connection) {
      try (JarFile jar = connection.getJarFile()) {
        JarEntry entry = connection.getJarEntry();
        if (entry.isDirectory()) {
          return inJar(jar, entry, url);
        }
      }
    }
    return new DictionaryPath(List.of(url), false);
  }

  private static DictionaryPath inJar(JarFile jar, JarEntry folder, URL url) throws IOException {
    // Spring Boot's loader names the entry as it was asked for, without the slash.
    String prefix = withSlash(folder.getName());
    List<URL> urls = new ArrayList<>();
    for (JarEntry entry : Collections.list(jar.entries())) {
      String file =
          entry.getName().startsWith(prefix) ? entry.getName().substring(prefix.length()) : "";
      if (!file.isEmpty() && !file.contains("/") && isCandidate(file)) {
        String quoted = URLEncoder.encode(file, UTF_8).replace("+", "%20");
        // Made against the folder's URL, whose handler may be the class loader's own.
        urls.add(new URL(url, withSlash(url.toString()) + quoted));
      }
    }
    return new DictionaryPath(urls, true);
  }

  /** A cached connection would keep its jar open, and stale, after the application has gone. */
  static URLConnection connect(URL url) throws IOException {
    URLConnection connection = url.openConnection();
    connection.setUseCaches(false);
    return connection;
  }

  private static String withSlash(String folder) {
    return folder.endsWith("/") ? folder : folder + "/";
  }

  private static boolean isCandidate(String fileName) {
    return !fileName.startsWith(".") && !fileName.equals(CATALOG);
  }
}
