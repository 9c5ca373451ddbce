package io.github.kafkalzw.store.format;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Gives a dictionary its standing.
 *
 * <p>An {@link IndexRecord} lists the marks before it in a header. Version 1.1.0 would refuse a
 * longer value, and its own index records, which leave the marks out, are known by having none.
 */
public record Mark(DictionaryHash hash, Standing standing) implements StoreRecord {
  /** The name of an index record's header that lists marks. */
  public static final String HEADER = "marks";

  private static final int LISTED_BYTES = StoreFormat.HASH_BYTES + 1;

  public static byte[] toHeader(Collection<Mark> marks) {
    ByteBuffer out = ByteBuffer.allocate(StoreFormat.HEADER_BYTES + LISTED_BYTES * marks.size());
    out.put(StoreFormat.header(StoreFormat.HEADER_BYTES).flip());
    marks.forEach(mark -> out.put(mark.hash.bytes()).put(mark.standing.stored()));
    return out.array();
  }

  /** Empty unless the header's value is a list of marks, which may have none. Never throws. */
  public static Optional<List<Mark>> fromHeader(byte @Nullable [] value) {
    if (value == null
        || StoreFormat.version(value) != StoreFormat.VERSION
        || (value.length - StoreFormat.HEADER_BYTES) % LISTED_BYTES != 0) {
      return Optional.empty();
    }
    List<Mark> marks = new ArrayList<>();
    ByteBuffer in = ByteBuffer.wrap(value).position(StoreFormat.HEADER_BYTES);
    while (in.hasRemaining()) {
      byte[] sha256 = new byte[StoreFormat.HASH_BYTES];
      in.get(sha256);
      marks.add(new Mark(DictionaryHash.of(sha256), Standing.of(in.get())));
    }
    return Optional.of(marks);
  }
}
