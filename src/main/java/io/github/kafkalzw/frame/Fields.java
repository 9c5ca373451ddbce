package io.github.kafkalzw.frame;

import io.github.kafkalzw.codec.CodecException;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.zip.CRC32C;

/** The numbers in a frame: 32-bit big-endian ids and checksums, and variable-length lengths. */
final class Fields {
  static final int MAX_LENGTH_BYTES = 5;

  private static final VarHandle INT =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.BIG_ENDIAN);

  private Fields() {}

  static int readInt(byte[] in, int offset) {
    return (int) INT.get(in, offset);
  }

  static int writeInt(byte[] out, int offset, int value) {
    INT.set(out, offset, value);
    return offset + Integer.BYTES;
  }

  static int checksum(byte[] bytes, int offset, int end) {
    CRC32C crc = new CRC32C();
    crc.update(bytes, offset, end - offset);
    return (int) crc.getValue();
  }

  /** How many bytes a positive length takes. */
  static int lengthBytes(int length) {
    return (Integer.SIZE - Integer.numberOfLeadingZeros(length) + 6) / 7;
  }

  /** Writes seven bits a byte, lowest first, with the top bit set on all bytes but the last. */
  static int writeLength(byte[] out, int offset, int length) {
    int rest = length;
    int at = offset;
    for (; rest > 0x7F; rest >>>= 7) {
      out[at++] = (byte) (rest | 0x80);
    }
    out[at] = (byte) rest;
    return at + 1;
  }

  /** Reads a positive length in its shortest form, so {@link #lengthBytes} says where it ends. */
  static int readLength(byte[] in, int offset, int end) {
    long length = 0;
    for (int i = 0; i < Math.min(MAX_LENGTH_BYTES, end - offset); i++) {
      byte next = in[offset + i];
      length |= (next & 0x7FL) << (7 * i);
      if (next > 0 && length <= Integer.MAX_VALUE) {
        return (int) length;
      }
      if (next >= 0) {
        break;
      }
    }
    throw CodecException.malformed("the frame's length field is cut or invalid", offset);
  }
}
