package io.github.kafkalzw.streams.input;

import static io.github.kafkalzw.fuzz.Target.require;

import io.github.kafkalzw.fuzz.Target;
import java.nio.ByteBuffer;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.streams.processor.internals.TopicPartitionMetadata;

/**
 * A committed offset's metadata, before its Base64. Whatever it holds, a stamp tells the topic from
 * a later one of its name, and keeps the offset and Streams' time.
 */
public final class OffsetMetadataTarget implements Target {
  private static final TopicPartition PARTITION = new TopicPartition("orders", 0);
  private static final InputIds FIRST = new InputIds("cluster", Map.of("orders", new Uuid(1, 2)));
  private static final InputIds LATER = new InputIds("cluster", Map.of("orders", new Uuid(3, 4)));
  private static final InputIds MIRROR = new InputIds("mirror", Map.of("orders", new Uuid(5, 6)));

  /** Past the version, the time and the number of entries. */
  private static final int FIRST_ENTRY = 1 + Long.BYTES + Integer.BYTES;

  @Override
  public List<byte[]> seeds() {
    OffsetAndMetadata stamped = stamp(FIRST, new OffsetAndMetadata(7));
    return List.of(
        ByteBuffer.allocate(9).put((byte) 1).putLong(1000).array(),
        Base64.getDecoder().decode(stamped.metadata()),
        Base64.getDecoder().decode(stamp(MIRROR, stamped).metadata()));
  }

  @Override
  public boolean check(byte[] input) {
    if (claimsALongKey(input)) {
      return false;
    }
    var given = new OffsetAndMetadata(7, Base64.getEncoder().encodeToString(input));
    OffsetAndMetadata stamped = stamp(FIRST, given);
    require(stamped.offset() == 7 && timeOf(stamped) == timeOf(given), "A stamp loses something");
    require(!FIRST.isOfAnotherTopic(PARTITION, stamped), "A topic's own offset is refused");
    require(LATER.isOfAnotherTopic(PARTITION, stamped), "An earlier topic's offset is trusted");
    require(
        MIRROR.isOfAnotherTopic(PARTITION, stamped) == MIRROR.isOfAnotherTopic(PARTITION, given),
        "A stamp changes what another cluster reads");
    return true;
  }

  /** Streams' own decoder allocates whatever length a key claims, with or without a stamp. */
  private static boolean claimsALongKey(byte[] input) {
    for (int at = FIRST_ENTRY; at + Integer.BYTES <= input.length; ) {
      int length = ByteBuffer.wrap(input).getInt(at);
      if (length < 0 || length > 1 << 16) {
        return length > 0;
      }
      at += Integer.BYTES + length + Long.BYTES;
    }
    return false;
  }

  private static OffsetAndMetadata stamp(InputIds ids, OffsetAndMetadata offset) {
    return ids.stamp(Map.of(PARTITION, offset)).get(PARTITION);
  }

  private static long timeOf(OffsetAndMetadata offset) {
    return TopicPartitionMetadata.decode(offset.metadata()).partitionTime();
  }
}
