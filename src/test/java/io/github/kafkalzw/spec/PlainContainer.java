package io.github.kafkalzw.spec;

import static io.github.kafkalzw.spec.Refusal.require;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.CRC32C;

/** The page's "The file container". */
public final class PlainContainer {
  public static final int FULL_BLOCK = 1_048_576;

  /** Decodes one block after another. */
  public interface Codec {
    byte[] decode(byte[] payload, long length);
  }

  private PlainContainer() {}

  /** Returns the original file, or throws a {@link Refusal}. */
  public static byte[] read(byte[] container) {
    PlainInput input = new PlainInput(container);
    input.magic("KLZW");
    input.versionOne();
    int number = input.next();
    if (number > 4) {
      throw new Refusal(Refusal.Kind.NEWER_FORMAT, "codec " + number);
    }
    Codec codec = codec(number, input.next());
    CRC32C crc = new CRC32C();
    crc.update(container, 0, 7);
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    long length;
    do {
      length = input.littleEndian(4);
      long payloadLength = input.littleEndian(4);
      long checksum = input.littleEndian(4);
      require(length <= FULL_BLOCK && payloadLength <= length, "a block's lengths are in range");
      byte[] payload = input.next(payloadLength);
      byte[] block = payloadLength == length ? payload : codec.decode(payload, length);
      crc.update(block);
      require(crc.getValue() == checksum, "the checksum is right");
      file.writeBytes(block);
    } while (length == FULL_BLOCK);
    require(input.littleEndian(8) == file.size(), "the file length is right");
    require(input.remaining() == 0, "no byte follows the trailer");
    return file.toByteArray();
  }

  /** The codec that a header's last two bytes name. */
  public static Codec codec(int number, int k) {
    require(number >= 1, "the codec is not 0");
    require(number <= 2 ? k >= 9 && k <= 20 : k == 0, "K suits the codec");
    List<PlainPhrase> pairs = new ArrayList<>(List.of(PlainPhrase.EMPTY));
    return switch (number) {
      case 1 -> new PlainLzw(k)::decode;
      case 2 -> (payload, length) -> lz78(payload, length, pairs, 1 << k);
      case 3 -> PlainContainer::huffman;
      default -> PlainContainer::keyword;
    };
  }

  private static byte[] lz78(byte[] payload, long length, List<PlainPhrase> entries, int capacity) {
    PlainBits bits = PlainBits.lowFirst(payload);
    PlainOutput output = PlainOutput.ofLength(length);
    while (!output.isFull()) {
      int index = bits.field(PlainBits.width(0, entries.size()));
      require(index < entries.size(), "an index is below n");
      PlainPhrase phrase = entries.get(index).then(bits.field(8));
      output.append(phrase.bytes());
      if (!output.isFull() && entries.size() < capacity) {
        entries.add(phrase);
      }
    }
    bits.end();
    return output.toByteArray();
  }

  private static byte[] huffman(byte[] payload, long length) {
    PlainBits bits = PlainBits.lowFirst(payload);
    int[] lengths = new int[256];
    for (int value = 0; value < 256; value++) {
      if (bits.bit() == 1) {
        lengths[value] = bits.field(4);
        require(lengths[value] > 0, "a code's length is not 0");
      }
    }
    PlainCode code = new PlainCode(lengths);
    PlainOutput output = PlainOutput.ofLength(length);
    while (!output.isFull()) {
      output.append(code.read(bits));
    }
    bits.end();
    return output.toByteArray();
  }

  private static byte[] keyword(byte[] payload, long length) {
    PlainInput input = new PlainInput(payload);
    int escape = input.next();
    Map<Integer, byte[]> words = new HashMap<>();
    for (int rows = input.next(); rows > 0; rows--) {
      int code = input.next();
      require(code != escape && !words.containsKey(code), "a row's code is new");
      words.put(code, input.next(input.next()));
      require(words.get(code).length > 0, "a word is not empty");
    }
    PlainOutput output = PlainOutput.ofLength(length);
    while (!output.isFull()) {
      int next = input.next();
      if (next == escape) {
        output.append(input.next());
      } else if (words.containsKey(next)) {
        output.append(words.get(next));
      } else {
        output.append(next);
      }
    }
    require(input.remaining() == 0, "no text is left over");
    return output.toByteArray();
  }
}
