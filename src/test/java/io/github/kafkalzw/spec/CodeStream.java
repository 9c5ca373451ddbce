package io.github.kafkalzw.spec;

import static io.github.kafkalzw.spec.PlainDictionary.END;
import static io.github.kafkalzw.spec.PlainDictionary.ESCAPE;
import static io.github.kafkalzw.spec.PlainDictionary.FIRST_ENTRY;
import static io.github.kafkalzw.spec.PlainDictionary.REPEAT;

import java.util.Random;

/** Writes any dictionary codes, also those that no encoder would choose, and keeps their record. */
public final class CodeStream {
  private final PlainDictionary dictionary;
  private final StringBuilder bits = new StringBuilder();
  private final PlainOutput record = new PlainOutput(Integer.MAX_VALUE, Refusal.Kind.TOO_LARGE);
  private int tree;

  CodeStream(PlainDictionary dictionary) {
    this.dictionary = dictionary;
  }

  /** So many valid symbols, chosen at random. */
  public static CodeStream random(PlainDictionary dictionary, Random random, int symbols) {
    CodeStream stream = new CodeStream(dictionary);
    for (int i = 0; i < symbols; i++) {
      int entries = dictionary.tree(stream.tree).entries().size();
      int choice = random.nextInt(10);
      if (choice == 0 && i > 0) {
        int length = 5 + random.nextInt(1 << random.nextInt(10));
        stream.repeat(length, 1 + random.nextInt(Math.min(stream.record.size(), 65_536)));
      } else if (choice == 2 && !dictionary.isByteTree(stream.tree)) {
        stream.fallBack();
      } else if (choice == 1 || entries == 0) {
        stream.escape(random.nextInt(256));
      } else {
        stream.entry(random.nextInt(entries));
      }
    }
    return stream;
  }

  CodeStream entry(int index) {
    symbol(FIRST_ENTRY + index);
    record.append(dictionary.tree(tree).entries().get(index).bytes());
    return after(FIRST_ENTRY + index);
  }

  CodeStream escape(int value) {
    if (!dictionary.isByteTree(tree)) {
      fallBack();
    }
    symbol(ESCAPE);
    field(value, 8);
    record.append(value);
    return after(ESCAPE);
  }

  /** Writes the numbers even if they are out of range. */
  CodeStream repeat(int length, int distance) {
    symbol(REPEAT);
    number(length - 5, 3);
    number(distance - 1, 8);
    for (int i = 0; i < length && distance <= record.size(); i++) {
      record.append(record.back(distance));
    }
    return record.size() == 0 ? this : after(REPEAT);
  }

  private void fallBack() {
    symbol(ESCAPE);
    after(ESCAPE);
  }

  private CodeStream after(int symbol) {
    tree = dictionary.treeAfter(tree, symbol, record);
    return this;
  }

  public byte[] record() {
    return record.toByteArray();
  }

  /** The symbols so far, then END and padding. */
  public byte[] codes() {
    int length = bits.length();
    symbol(END);
    byte[] codes = new byte[(bits.length() + 7) / 8];
    for (int i = 0; i < bits.length(); i++) {
      codes[i / 8] |= (byte) ((bits.charAt(i) - '0') << (7 - i % 8));
    }
    bits.setLength(length);
    return codes;
  }

  public byte[] frame() {
    return BothReaders.dictionaryFrame(dictionary.id(), codes());
  }

  private void symbol(int symbol) {
    PlainCode.Word word = dictionary.tree(tree).code().word(symbol);
    field(word.value(), word.length());
  }

  private void number(int number, int order) {
    String digits = Integer.toBinaryString(number + (1 << order));
    bits.append("0".repeat(digits.length() - order - 1)).append(digits);
  }

  private void field(int value, int width) {
    for (int bit = width - 1; bit >= 0; bit--) {
      bits.append((value >> bit) & 1);
    }
  }
}
