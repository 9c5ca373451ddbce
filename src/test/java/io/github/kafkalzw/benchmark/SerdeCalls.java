package io.github.kafkalzw.benchmark;

import java.io.IOException;
import java.nio.file.Path;
import java.util.function.UnaryOperator;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** The one JMH benchmark: a call on each input in turn. {@link Timing} runs it. */
@State(Scope.Benchmark)
public class SerdeCalls {
  @Param("LZW_RECORD")
  public Contender contender;

  @Param("true")
  public boolean compress;

  @Param("")
  public String dictionaryFile;

  /** Written by {@link Timing}. */
  @Param("")
  public String inputFile;

  private UnaryOperator<byte[]> call;
  private byte[][] inputs;

  /** Where a thread is in the inputs. */
  @State(Scope.Thread)
  public static class Cursor {
    int next;
  }

  @Setup
  public void open() throws IOException {
    Contender.Codec codec = contender.open(Path.of(dictionaryFile));
    call = compress ? codec.compress() : codec.decompress();
    inputs = Timing.readInputs(Path.of(inputFile));
  }

  @Benchmark
  public byte[] call(Cursor cursor) {
    int index = cursor.next;
    cursor.next = index + 1 == inputs.length ? 0 : index + 1;
    return call.apply(inputs[index]);
  }
}
