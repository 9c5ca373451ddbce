package io.github.kafkalzw.dictionary.context;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * Gives trees to those endings of contexts that foretell the next phrase best.
 *
 * <p>The frequent endings form a tree, in which a child is one byte longer than its parent. A
 * phrase is coded under its longest chosen ending, and each chosen ending has a price. The cheapest
 * choice is found from the leaves up, and the price is raised until few enough are chosen.
 */
public final class ContextChooser {
  /** A rarer ending would teach its tree too little. */
  private static final int MIN_STARTS = 80;

  // The price of a tree, in bits.
  private static final double LOWEST_PRICE = 300;
  private static final double HIGHEST_PRICE = 1e7;
  private static final int BISECTIONS = 12;

  /** In bits, for each start and byte of an ending. A shorter one more often fits later records. */
  private static final double LENGTH_PRICE = 0.015;

  /** Each phrase gives up this much of its count to the phrases that an ending has not seen. */
  private static final float DISCOUNT = 0.5f;

  private static final class Ending {
    final long context;
    final int bytes;
    final int starts;
    final List<Ending> longer = new ArrayList<>();

    // By the length of the chosen ending that codes them, with 0 for the byte tree: the bits of the
    // starts that are in no longer ending, and the fewest for all its starts, prices included.
    final double[] ownBits;
    final double[] fewestBits;

    double bitsIfChosen;

    Ending(long context, int bytes, int starts) {
      this.context = context;
      this.bytes = bytes;
      this.starts = starts;
      ownBits = new double[bytes + 1];
      fewestBits = new double[bytes + 1];
    }
  }

  private final PhraseStarts starts;

  /** The starts, ordered so that those of each ending lie together. */
  private final int[] order;

  private final int[] spare;

  /** By phrase. All zero between uses. */
  private final int[] counts;

  /** By start: its phrase's share in its byte tree. */
  private final float[] shares;

  /** By an ending's length, then by start: the bits of its phrase under that ending. */
  private final float[][] bits;

  private ContextChooser(PhraseStarts starts) {
    this.starts = starts;
    order = IntStream.range(0, starts.size()).toArray();
    spare = new int[order.length];
    counts = new int[1 << PhraseStarts.PHRASE_BITS];
    shares = new float[order.length];
    bits = new float[Context.BYTES + 1][order.length];
  }

  /** The same starts give the same choice on every JDK. */
  public static ContextTrees choose(PhraseStarts starts, int byteTrees, int maxTrees) {
    Ending root = new ContextChooser(starts).endings();
    List<Ending> chosen = chosenAt(LOWEST_PRICE, root);
    if (byteTrees + chosen.size() > maxTrees) {
      chosen = List.of();
      double low = LOWEST_PRICE;
      double high = HIGHEST_PRICE;
      for (int i = 0; i < BISECTIONS; i++) {
        double price = Math.sqrt(low * high);
        List<Ending> tried = chosenAt(price, root);
        if (byteTrees + tried.size() > maxTrees) {
          low = price;
        } else {
          high = price;
          chosen = tried;
        }
      }
    }
    ContextTrees trees = new ContextTrees(byteTrees);
    chosen.forEach(ending -> trees.add(ending.context, ending.bytes));
    return trees;
  }

  private static List<Ending> chosenAt(double price, Ending root) {
    solve(root, price);
    List<Ending> chosen = new ArrayList<>();
    root.longer.forEach(ending -> collect(ending, 0, chosen));
    return chosen;
  }

  private static void solve(Ending ending, double price) {
    double[] fewest = ending.fewestBits;
    System.arraycopy(ending.ownBits, 0, fewest, 0, fewest.length);
    for (Ending longer : ending.longer) {
      solve(longer, price);
      Arrays.setAll(fewest, above -> fewest[above] + longer.fewestBits[above]);
    }
    ending.bitsIfChosen =
        fewest[ending.bytes] + price + LENGTH_PRICE * ending.bytes * ending.starts;
    Arrays.setAll(fewest, above -> Math.min(fewest[above], ending.bitsIfChosen));
  }

  /** {@code above} is the length of the longest chosen ending that is shorter than this one. */
  private static void collect(Ending ending, int above, List<Ending> chosen) {
    boolean pays = ending.bitsIfChosen <= ending.fewestBits[above];
    if (pays) {
      chosen.add(ending);
    }
    ending.longer.forEach(longer -> collect(longer, pays ? ending.bytes : above, chosen));
  }

  private Ending endings() {
    int[] bounds = sort(0, order.length, starts::byteTree);
    for (int tree = 0; tree < 256; tree++) {
      count(bounds[tree], bounds[tree + 1], 1);
      for (int i = bounds[tree]; i < bounds[tree + 1]; i++) {
        shares[order[i]] = (countOf(order[i]) - 0.7f) / (bounds[tree + 1] - bounds[tree]);
        bits[0][order[i]] = bitsOf(shares[order[i]]);
      }
      count(bounds[tree], bounds[tree + 1], -1);
    }
    return ending(Context.UNKNOWN, 0, 0, order.length);
  }

  /** The ending of so many bytes that the starts from {@code from} to {@code to} share. */
  private Ending ending(long context, int bytes, int from, int to) {
    Ending ending = new Ending(context, bytes, to - from);
    if (bytes > 0) {
      estimate(bits[bytes], from, to);
    }
    if (bytes == Context.BYTES) {
      addOwn(ending, from, to);
      return ending;
    }
    int[] bounds = sort(from, to, start -> Context.byteAt(starts.context(start), bytes));
    for (int value = 0; value < 256; value++) {
      int first = bounds[value];
      if (bounds[value + 1] - first >= MIN_STARTS) {
        ending.longer.add(
            ending(starts.context(order[first]), bytes + 1, first, bounds[value + 1]));
      } else {
        addOwn(ending, first, bounds[value + 1]);
      }
    }
    return ending;
  }

  /** Judges each start by the others alone, since a tree is for records that it has not seen. */
  private void estimate(float[] bits, int from, int to) {
    float unseen = 1 + DISCOUNT * count(from, to, 1);
    for (int i = from; i < to; i++) {
      float seen = Math.max(0, countOf(order[i]) - 1 - DISCOUNT);
      bits[order[i]] = bitsOf((seen + unseen * shares[order[i]]) / (to - from));
    }
    count(from, to, -1);
  }

  private void addOwn(Ending ending, int from, int to) {
    for (int i = from; i < to; i++) {
      for (int above = 0; above <= ending.bytes; above++) {
        ending.ownBits[above] += bits[above][order[i]];
      }
    }
  }

  /** Adds to the count of each start's phrase, and returns how many counts were zero. */
  private int count(int from, int to, int by) {
    int distinct = 0;
    for (int i = from; i < to; i++) {
      distinct += countOf(order[i]) == 0 ? 1 : 0;
      counts[starts.phrase(order[i])] += by;
    }
    return distinct;
  }

  private int countOf(int start) {
    return counts[starts.phrase(start)];
  }

  /** Sorts by a key from 0 to 255. Key k then lies from the result's [k] to its [k + 1]. */
  private int[] sort(int from, int to, IntUnaryOperator key) {
    int[] bounds = new int[256 + 2];
    bounds[0] = from;
    for (int i = from; i < to; i++) {
      bounds[key.applyAsInt(order[i]) + 2]++;
    }
    for (int value = 1; value < bounds.length; value++) {
      bounds[value] += bounds[value - 1];
    }
    for (int i = from; i < to; i++) {
      spare[bounds[key.applyAsInt(order[i]) + 1]++] = order[i];
    }
    System.arraycopy(spare, from, order, from, to - from);
    return bounds;
  }

  /** Minus the binary logarithm, to a tenth: a float's bits are its exponent, then its fraction. */
  private static float bitsOf(float share) {
    return (Float.floatToRawIntBits(1) - Float.floatToRawIntBits(share)) / (float) (1 << 23);
  }
}
