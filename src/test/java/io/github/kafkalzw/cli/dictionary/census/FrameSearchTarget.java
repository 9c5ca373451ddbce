package io.github.kafkalzw.cli.dictionary.census;

import static io.github.kafkalzw.fuzz.Target.require;
import static io.github.kafkalzw.testing.SampleDictionaries.ORDER;
import static io.github.kafkalzw.testing.SampleDictionaries.ORDERS;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.github.kafkalzw.frame.FrameHeader;
import io.github.kafkalzw.frame.FrameWriter;
import io.github.kafkalzw.fuzz.Target;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/**
 * Records in a census. No bytes make it fail, no wrapping hides a frame's dictionary, and plain
 * text needs none. Each two bits of the first byte choose a layer around the body.
 */
public final class FrameSearchTarget implements Target {
  private static final int LIMIT = 1 << 16;

  private final byte[] frame = new FrameWriter(12, false, LIMIT).write(ORDER, ORDERS);
  private final FrameSearch search =
      new FrameSearch(
          LIMIT, Set.of(ORDERS.id()), id -> Optional.of(ORDERS).filter(it -> it.id() == id));

  @Override
  public List<byte[]> seeds() {
    return List.of(
        Target.input(frame, 0),
        Target.input(frame, 0b11_01),
        Target.input(ORDER, 0b01),
        Target.input(ORDER, 0b11_01_10));
  }

  @Override
  public boolean check(byte[] input) {
    byte[] body = Target.body(input, 1);
    byte[] value = body;
    boolean needed = false;
    for (int layers = Target.choice(input, 0); layers != 0; layers >>= 2) {
      var writer = new FrameWriter(12, (layers & 1) != 0, LIMIT);
      value = (layers & 2) == 0 ? writer.write(value) : writer.write(value, ORDERS);
      needed |= FrameHeader.of(value, 0, value.length).mode() == FrameHeader.Mode.DICTIONARY;
    }
    FoundFrames found = search.in(record(null, value));
    require(!needed || found.ids.contains(ORDERS.id()), "A layer's dictionary is missed");
    if (new String(body, ISO_8859_1).chars().allMatch(c -> c < 0x80)) {
      require(found.ids.size() == (needed ? 1 : 0), "Plain text needs a dictionary");
      require(!found.malformed && found.obstacle == null, "Sound frames cannot be opened");
    }

    byte[] around =
        ByteBuffer.allocate(1 + 2 * body.length + frame.length)
            .put((byte) 0)
            .put(body)
            .put(frame)
            .put(body)
            .array();
    ConsumerRecord<byte[], byte[]> inHeader = record(null, null);
    inHeader.headers().add("old", around);
    for (var record : List.of(record(around, null), record(null, around), inHeader)) {
      require(search.in(record).ids.contains(ORDERS.id()), "A frame among other bytes is missed");
    }
    return !found.malformed;
  }

  private static ConsumerRecord<byte[], byte[]> record(byte[] key, byte[] value) {
    return new ConsumerRecord<>("orders", 0, 0, key, value);
  }
}
