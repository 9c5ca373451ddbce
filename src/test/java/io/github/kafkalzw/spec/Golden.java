package io.github.kafkalzw.spec;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the tables in {@code src/test/resources/golden}, whose README gives their notation. */
public final class Golden {
  private static final Pattern PIECE =
      Pattern.compile("\\G *(?:\"([^\"]*)\"|([0-9a-fA-F]+))(?:\\*(\\d+))?");

  private Golden() {}

  /** The cells of each row. */
  public static List<String[]> rows(String table) {
    try {
      return Files.readAllLines(Path.of("src/test/resources/golden", table + ".txt")).stream()
          .filter(line -> !line.isEmpty() && !line.startsWith("#"))
          .map(line -> line.split(" \\| ", -1))
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The rows of dictionaries.txt, but for those of a newer format that a later row replaces. */
  public static List<String[]> dictionaries() {
    Map<String, String[]> byFile = new LinkedHashMap<>();
    for (String[] row : rows("dictionaries")) {
      String[] earlier = byFile.put(row[2], row);
      if (earlier != null && !earlier[1].equals("NEWER_FORMAT")) {
        throw new IllegalStateException("No row may replace " + earlier[0]);
      }
    }
    return List.copyOf(byFile.values());
  }

  /** The bytes that a cell spells, or null for {@code null}. */
  public static byte[] bytes(String cell) {
    if (cell.equals("null")) {
      return null;
    }
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    int end = 0;
    for (Matcher piece = PIECE.matcher(cell); piece.find(); end = piece.end()) {
      String text = piece.group(1);
      byte[] once = text != null ? text.getBytes(UTF_8) : HexFormat.of().parseHex(piece.group(2));
      for (int n = piece.group(3) == null ? 1 : Integer.parseInt(piece.group(3)); n > 0; n--) {
        bytes.writeBytes(once);
      }
    }
    if (end != cell.length()) {
      throw new IllegalArgumentException("Not bytes: " + cell.substring(end));
    }
    return bytes.toByteArray();
  }
}
