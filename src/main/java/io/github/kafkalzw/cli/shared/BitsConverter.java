package io.github.kafkalzw.cli.shared;

import io.github.kafkalzw.codec.Lzw;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads the K of a {@code --bits} option. */
public final class BitsConverter implements ITypeConverter<Integer> {
  @Override
  public Integer convert(String text) {
    int bits = text.matches("[0-9]{1,2}") ? Integer.parseInt(text) : 0;
    if (bits < Lzw.MIN_BITS || bits > Lzw.MAX_BITS) {
      throw new TypeConversionException(
          "K is a number from %d to %d, not '%s'".formatted(Lzw.MIN_BITS, Lzw.MAX_BITS, text));
    }
    return bits;
  }
}
