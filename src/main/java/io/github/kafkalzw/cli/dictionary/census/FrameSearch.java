package io.github.kafkalzw.cli.dictionary.census;

import io.github.kafkalzw.codec.CodecException;
import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.frame.FrameHeader;
import io.github.kafkalzw.frame.FrameReader;
import io.github.kafkalzw.settings.LzwConfig;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/**
 * Finds the dictionaries that one record needs. Not thread-safe.
 *
 * <p>A frame may hold another, so each is opened. And Kafka Streams puts a serde's bytes in the
 * middle of its own, in joins and buffers. So whatever is not a frame, keys and headers too, is
 * searched for the five bytes that start a frame of a known dictionary. Random data has those once
 * in a terabyte, and then keeps a dictionary that could have gone.
 */
final class FrameSearch {
  private static final byte DICTIONARY_MARKER = (byte) 0x81;
  private static final int MAX_DEPTH = 16;

  private final FrameReader reader;
  private final Set<Integer> knownIds;
  private final IntFunction<Optional<Dictionary>> dictionaries;

  /** Never asks the cluster for an id that may be chance. */
  private final IntFunction<Optional<Dictionary>> known;

  FrameSearch(
      int maxRecordBytes, Set<Integer> knownIds, IntFunction<Optional<Dictionary>> dictionaries) {
    this.reader = new FrameReader(maxRecordBytes);
    this.knownIds = knownIds;
    this.dictionaries = dictionaries;
    this.known = id -> knownIds.contains(id) ? dictionaries.apply(id) : Optional.empty();
  }

  FoundFrames in(ConsumerRecord<byte[], byte[]> record) {
    var found = new FoundFrames();
    if (record.value() == null) {
      found.form = Form.TOMBSTONE;
    } else {
      search(innermost(record.value(), dictionaries, found), found);
    }
    searchBeside(record.key(), found);
    record.headers().forEach(header -> searchBeside(header.value(), found));
    return found;
  }

  /** A key or a header is often binary, so one that does not open says nothing of the record. */
  private void searchBeside(byte @Nullable [] bytes, FoundFrames found) {
    if (bytes != null) {
      var own = new FoundFrames();
      search(innermost(bytes, known, own), found);
      own.ids.stream().filter(knownIds::contains).forEach(found.ids::add);
    }
  }

  /** Opens frame after frame, and returns what is no frame or cannot be opened. */
  private byte[] innermost(
      byte[] value, IntFunction<Optional<Dictionary>> source, FoundFrames found) {
    byte[] layer = value;
    for (int depth = 0; depth < MAX_DEPTH; depth++) {
      try {
        byte[] inner = open(layer, depth == 0, source, found);
        if (inner == null) {
          return layer;
        }
        layer = inner;
      } catch (CodecException e) {
        found.form = depth == 0 ? Form.UNREADABLE : found.form;
        found.malformed = e.reason() == CodecException.Reason.MALFORMED;
        if (e.reason() == CodecException.Reason.NEWER_FORMAT) {
          found.obstacle = "are of a later release's format";
        } else if (e.reason() == CodecException.Reason.TOO_LARGE) {
          found.obstacle = "are larger than " + LzwConfig.MAX_RECORD_BYTES;
        }
        return layer;
      }
    }
    found.obstacle = "have frames within frames " + MAX_DEPTH + " deep";
    return layer;
  }

  /** Null for a layer that is no frame, or whose dictionary is not to be had. */
  private byte @Nullable [] open(
      byte[] layer,
      boolean isOutermost,
      IntFunction<Optional<Dictionary>> source,
      FoundFrames found) {
    FrameHeader header = FrameHeader.of(layer, 0, layer.length);
    if (header.mode() == FrameHeader.Mode.PLAIN && !header.checksummed()) {
      return null;
    }
    if (isOutermost) {
      found.form = header.mode() == FrameHeader.Mode.RECORD ? Form.RECORD_MODE : Form.ESCAPED;
    }
    if (header.mode() == FrameHeader.Mode.DICTIONARY) {
      found.ids.add(header.dictionaryId());
      if (isOutermost) {
        found.outermost = header.dictionaryId();
        found.form = Form.UNREADABLE;
      }
      if (source.apply(header.dictionaryId()).isEmpty()) {
        found.lacking = header.dictionaryId();
        return null;
      }
    }
    return reader.read(layer, 0, layer.length, id -> source.apply(id).orElseThrow());
  }

  private void search(byte[] bytes, FoundFrames found) {
    for (int at = 0; at < bytes.length - 1 - Integer.BYTES; at++) {
      if (bytes[at] == DICTIONARY_MARKER) {
        int id = ByteBuffer.wrap(bytes).getInt(at + 1);
        if (knownIds.contains(id)) {
          found.ids.add(id);
        }
      }
    }
  }
}
