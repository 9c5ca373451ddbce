package io.github.kafkalzw.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.kafkalzw.dictionary.Dictionary;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Made-up orders of equally frequent customers, each with a name and an e-mail address. */
public final class Customers {
  private static final List<String> SYLLABLES =
      List.of(
          "ba be bi bo bu fa fi fo ha hi ho ja ji jo ka ki ko ku va vi vo wa wi za zi zo zu"
              .split(" ", -1));
  private static final List<String> DOMAINS = List.of("example.com", "example.org", "example.net");

  private final List<String> names;

  public Customers(int count) {
    Random random = new Random(count);
    names = Stream.generate(() -> word(random, 3) + " " + word(random, 4)).limit(count).toList();
  }

  public List<String> names() {
    return names;
  }

  /** The part of each address before the @. */
  public List<String> localParts() {
    return names.stream().map(Customers::localPart).toList();
  }

  /** JSON of about 230 bytes, with the keys {@code name} and {@code email}. */
  public List<byte[]> orders(int count, long seed) {
    Random random = new Random(seed);
    return SampleRecords.orders(count, seed + 1).stream()
        .map(
            order -> {
              int customer = random.nextInt(names.size());
              String name = names.get(customer);
              String fields =
                  "\"name\":\"%s\",\"email\":\"%s@%s\",\"city\""
                      .formatted(name, localPart(name), DOMAINS.get(customer % DOMAINS.size()));
              return new String(order, UTF_8).replace("\"city\"", fields).getBytes(UTF_8);
            })
        .toList();
  }

  /** Every four bytes in a row of these texts that are in an entry of the dictionary. */
  public static Set<String> piecesIn(Dictionary dictionary, List<String> texts) {
    Set<String> wanted =
        texts.stream().flatMap(text -> piecesOf(text.getBytes(UTF_8))).collect(Collectors.toSet());
    return dictionary.mostUsedPhrases(dictionary.entries()).stream()
        .map(Dictionary.Phrase::text)
        // Every prefix of an entry is an entry too, so the ends are all the pieces.
        .filter(text -> text.length >= 4)
        .map(text -> new String(text, text.length - 4, 4, ISO_8859_1))
        .filter(wanted::contains)
        .collect(Collectors.toCollection(TreeSet::new));
  }

  private static Stream<String> piecesOf(byte[] text) {
    return IntStream.rangeClosed(0, text.length - 4)
        .mapToObj(at -> new String(text, at, 4, ISO_8859_1));
  }

  private static String localPart(String name) {
    // Other letters than the name's, so that a test can tell which of the two was learned.
    return name.toUpperCase(Locale.ROOT).replace(' ', '.');
  }

  private static String word(Random random, int syllables) {
    String word =
        random
            .ints(syllables, 0, SYLLABLES.size())
            .mapToObj(SYLLABLES::get)
            .collect(Collectors.joining());
    return Character.toUpperCase(word.charAt(0)) + word.substring(1);
  }
}
