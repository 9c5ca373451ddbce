package io.github.kafkalzw.benchmark;

import com.github.luben.zstd.ZstdCompressCtx;
import com.github.luben.zstd.ZstdDecompressCtx;
import io.github.kafkalzw.analysis.ZstdWithDictionary;
import io.github.kafkalzw.dictionary.DictionaryTrainer;
import io.github.kafkalzw.dictionary.TrainingOptions;
import io.github.kafkalzw.upgrade.Release;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.zip.DataFormatException;
import java.util.zip.Deflater;
import java.util.zip.Inflater;
import net.jpountz.lz4.LZ4Compressor;
import net.jpountz.lz4.LZ4Factory;
import net.jpountz.lz4.LZ4SafeDecompressor;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serializer;
import org.xerial.snappy.Snappy;

/**
 * What is measured: a byte array in, and a new byte array out. Every peer reuses its contexts and
 * its buffer, and writes its leanest framing.
 */
public enum Contender {
  LZW_DICTIONARY("kafka-lzw, dictionary"),
  LZW_BEST("kafka-lzw, `lzw.effort=best`"),
  LZW_VERSION_2("kafka-lzw, version 2"),
  LZW_VERSION_2_BEST("kafka-lzw, version 2, `best`"),
  ZSTD_DICTIONARY_3("zstd + dictionary, level 3"),
  ZSTD_DICTIONARY_19("zstd + dictionary, level 19"),
  LZW_RECORD("kafka-lzw, record mode"),
  ZSTD("zstd, level 3"),
  LZ4("LZ4"),
  SNAPPY("Snappy"),
  DEFLATE("Deflate, level 6"),
  /** The last release's code with this build's dictionary. {@code .ci/try-upgrade} builds it. */
  RELEASED("kafka-lzw 1.1.0, dictionary");

  /** Ours are thread-safe; the peers' are not. */
  record Codec(UnaryOperator<byte[]> compress, UnaryOperator<byte[]> decompress) {}

  private interface IntoBuffer {
    int write(byte[] in, byte[] buffer) throws IOException, DataFormatException;
  }

  static final Contender PEER = ZSTD_DICTIONARY_3;

  private static final byte[] BUFFER = new byte[20 << 20];

  final String label;

  Contender(String label) {
    this.label = label;
  }

  /** All that need nothing but this build. */
  static List<Contender> builtIn() {
    return List.copyOf(EnumSet.complementOf(EnumSet.of(RELEASED)));
  }

  /** The contender whose training makes its dictionary. */
  Contender trainer() {
    return switch (this) {
      case LZW_BEST, RELEASED -> LZW_DICTIONARY;
      case LZW_VERSION_2_BEST -> LZW_VERSION_2;
      default -> this;
    };
  }

  /** The stored form of its dictionary; empty if it uses none. */
  byte[] train(List<byte[]> records) {
    return switch (trainer()) {
      case LZW_DICTIONARY -> DictionaryTrainer.train(records, 16).toBytes();
      case LZW_VERSION_2 ->
          DictionaryTrainer.train(records, TrainingOptions.of(16).withVersion(2)).toBytes();
      case ZSTD_DICTIONARY_3 -> ZstdWithDictionary.train(records, 3);
      case ZSTD_DICTIONARY_19 -> ZstdWithDictionary.train(records, 19);
      default -> new byte[0];
    };
  }

  Codec open(Path dictionary) throws IOException {
    return switch (this) {
      case LZW_DICTIONARY, LZW_VERSION_2 ->
          serde(Map.of("lzw.dictionary.path", dictionary.toString()));
      case LZW_BEST, LZW_VERSION_2_BEST ->
          serde(Map.of("lzw.dictionary.path", dictionary.toString(), "lzw.effort", "best"));
      case ZSTD_DICTIONARY_3 -> zstdWithDictionary(dictionary, 3);
      case ZSTD_DICTIONARY_19 -> zstdWithDictionary(dictionary, 19);
      case LZW_RECORD -> serde(Map.of());
      case ZSTD -> zstd();
      case LZ4 -> lz4();
      case SNAPPY ->
          buffered(
              (in, out) -> Snappy.compress(in, 0, in.length, out, 0),
              (in, out) -> Snappy.uncompress(in, 0, in.length, out, 0));
      case DEFLATE -> deflate();
      case RELEASED -> serde(Release.V1_1_0, Map.of("lzw.dictionary.path", dictionary.toString()));
    };
  }

  private static Codec serde(Map<String, String> settings) {
    return serde(Release.CURRENT, settings);
  }

  private static Codec serde(Release release, Map<String, String> settings) {
    Serde<byte[]> serde;
    try {
      serde = release.serde(settings, false);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
    Serializer<byte[]> serializer = serde.serializer();
    Deserializer<byte[]> deserializer = serde.deserializer();
    return new Codec(
        record -> serializer.serialize("benchmark", record),
        value -> deserializer.deserialize("benchmark", value));
  }

  private static Codec zstdWithDictionary(Path dictionary, int level) throws IOException {
    ZstdWithDictionary zstd = new ZstdWithDictionary(Files.readAllBytes(dictionary), level);
    return new Codec(zstd::compress, zstd::decompress);
  }

  private static Codec zstd() {
    ZstdCompressCtx compressor = new ZstdCompressCtx().setMagicless(true).setChecksum(false);
    ZstdDecompressCtx decompressor = new ZstdDecompressCtx().setMagicless(true);
    return buffered(
        (in, out) -> compressor.compressByteArray(out, 0, out.length, in, 0, in.length),
        (in, out) -> decompressor.decompressByteArray(out, 0, out.length, in, 0, in.length));
  }

  private static Codec lz4() {
    LZ4Compressor compressor = LZ4Factory.fastestInstance().fastCompressor();
    LZ4SafeDecompressor decompressor = LZ4Factory.fastestInstance().safeDecompressor();
    return buffered(compressor::compress, decompressor::decompress);
  }

  private static Codec deflate() {
    Deflater deflater = new Deflater(Deflater.DEFAULT_COMPRESSION, true);
    Inflater inflater = new Inflater(true);
    return buffered(
        (in, out) -> {
          deflater.reset();
          deflater.setInput(in);
          deflater.finish();
          return deflater.deflate(out);
        },
        (in, out) -> {
          inflater.reset();
          inflater.setInput(in);
          return inflater.inflate(out);
        });
  }

  private static Codec buffered(IntoBuffer compress, IntoBuffer decompress) {
    return new Codec(throughBuffer(compress), throughBuffer(decompress));
  }

  private static UnaryOperator<byte[]> throughBuffer(IntoBuffer step) {
    return in -> {
      try {
        return Arrays.copyOf(BUFFER, step.write(in, BUFFER));
      } catch (IOException | DataFormatException e) {
        throw new IllegalStateException(e);
      }
    };
  }
}
