package io.github.kafkalzw.spec;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.zip.CRC32C;

/** The two digests that the page names. */
public final class PlainDigests {
  private PlainDigests() {}

  /** The SHA-256 in lower-case hex. */
  public static String sha256(byte[] bytes) {
    try {
      return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(bytes));
    } catch (NoSuchAlgorithmException e) {
      throw new AssertionError(e);
    }
  }

  /** The bytes and then their CRC32C, as in a dictionary file or a checksummed frame. */
  public static byte[] withCrc(byte[] bytes) {
    CRC32C crc = new CRC32C();
    crc.update(bytes);
    return ByteBuffer.allocate(bytes.length + 4).put(bytes).putInt((int) crc.getValue()).array();
  }

  /** All but the last four bytes. */
  public static byte[] withoutCrc(byte[] bytes) {
    return Arrays.copyOf(bytes, Math.max(0, bytes.length - 4));
  }

  static void requireCrc(byte[] bytes) {
    Refusal.require(Arrays.equals(withCrc(withoutCrc(bytes)), bytes), "the CRC is right");
  }
}
