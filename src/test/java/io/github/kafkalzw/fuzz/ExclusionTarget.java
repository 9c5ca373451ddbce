package io.github.kafkalzw.fuzz;

import static io.github.kafkalzw.fuzz.Target.require;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.github.kafkalzw.dictionary.exclusion.Exclusion;
import io.github.kafkalzw.dictionary.exclusion.SampleRecord;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Records to train on. The values that Jackson finds for a key, a pattern's matches and plain
 * addresses are excluded, even where the sample cuts them short. A first byte above {@link #UNCUT}
 * says how many bytes the cut takes.
 */
final class ExclusionTarget implements Target {
  /** A cut record has 32 KiB and is slow to check, so most are whole. */
  private static final int UNCUT = 224;

  private static final String KEY = "name";
  private static final Exclusion EXCLUSION = new Exclusion(Set.of(KEY), "[0-9]{4,}|€€+");

  /** The pattern and the addresses, in a text with a char for each byte. */
  private static final List<Pattern> SECRETS =
      List.of(
          Pattern.compile("[0-9]{4,}"),
          Pattern.compile("(\\xE2\\x82\\xAC){2,50}"),
          Pattern.compile("[a-z]{4,99}(?=(@|%40)[a-z]{1,60}\\.[a-z])"));

  private static final JsonFactory JSON = new JsonFactory();

  private record Span(int start, int end) {}

  @Override
  public List<byte[]> seeds() {
    List<byte[]> seeds = new ArrayList<>();
    for (String text :
        List.of(
            "{\"a\\\\\":[{\"n\\u0061me\" :\t\"Ann \\\"A\\\" Lee\\\\\"}],\"name\":-1.5e3}",
            "{\"name\":{\"first\":\"}]\",\"name\":[true,null]},\"b\":\"\\\"name\\\":\\\"Anne\\\"\"}",
            "é🙂 €€€ 4111111111 annlee@example.org ?to=annlee%40example.org \"A B\"@[::1]")) {
      seeds.add(Target.input(text.getBytes(UTF_8), 0));
      seeds.add(Target.input(text.getBytes(UTF_8), UNCUT + 24));
    }
    return seeds;
  }

  @Override
  public boolean check(byte[] input) {
    byte[] whole = Target.body(input, 1);
    int kept = Math.max(0, whole.length - Math.max(0, Target.choice(input, 0) - UNCUT));
    int padding = kept < whole.length ? Math.max(0, Exclusion.CUT_RECORD_BYTES - kept) : 0;
    byte[] record = new byte[padding + kept];
    Arrays.fill(record, (byte) ' ');
    System.arraycopy(whole, 0, record, padding, kept);

    List<SampleRecord> sample = EXCLUSION.mark(List.of(record));
    require(sample.size() == 1, "A simple pattern fails");
    SampleRecord marked = sample.get(0);

    String text = new String(whole, ISO_8859_1);
    List<Span> secrets = new ArrayList<>();
    boolean isJson = addValues(text, secrets);
    SECRETS.stream()
        .flatMap(pattern -> pattern.matcher(text).results())
        .forEach(match -> secrets.add(new Span(match.start(), match.end())));
    for (Span secret : secrets) {
      requireExcluded(marked, padding + secret.start(), padding + Math.min(secret.end(), kept));
    }
    for (int at = padding; at < record.length; at++) {
      int limit = marked.phraseLimit(at);
      require(limit > at && limit <= record.length, "A phrase's limit is outside the record");
    }
    return isJson;
  }

  private static void requireExcluded(SampleRecord marked, int start, int end) {
    for (int at = start; at < end && end - start > SampleRecord.PIECE_BYTES; at++) {
      require(marked.hasExcluded(at, at + 1), "A secret byte is not excluded");
      require(
          Math.min(marked.phraseLimit(at), end) - at <= SampleRecord.PIECE_BYTES,
          "A phrase may cover more than a piece of a secret");
    }
  }

  /** Adds the key's values as far as the text is JSON, and tells whether all of it is. */
  private static boolean addValues(String text, List<Span> values) {
    try (JsonParser parser = JSON.createParser(text.toCharArray())) {
      for (JsonToken token; (token = parser.nextToken()) != null; ) {
        if (token == JsonToken.FIELD_NAME && parser.currentName().equals(KEY)) {
          int quotes = parser.nextToken() == JsonToken.VALUE_STRING ? 1 : 0;
          int start = (int) parser.currentTokenLocation().getCharOffset();
          parser.skipChildren().finishToken();
          int end = (int) parser.currentLocation().getCharOffset();
          values.add(new Span(start + quotes, end - quotes));
        }
      }
      return true;
    } catch (IOException notJson) {
      return false;
    }
  }
}
