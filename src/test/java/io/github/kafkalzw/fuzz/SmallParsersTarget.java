package io.github.kafkalzw.fuzz;

import io.github.kafkalzw.cli.dictionary.CatalogTarget;
import io.github.kafkalzw.cli.dictionary.census.FrameSearchTarget;
import io.github.kafkalzw.streams.input.OffsetMetadataTarget;
import java.util.ArrayList;
import java.util.List;

/**
 * Parsers that are too small for a run each. The first byte chooses one. A part lies in its
 * parser's package where that is not public.
 */
final class SmallParsersTarget implements Target {
  private final List<Target> parts =
      List.of(new FrameSearchTarget(), new CatalogTarget(), new OffsetMetadataTarget());

  @Override
  public List<byte[]> seeds() {
    List<byte[]> seeds = new ArrayList<>();
    for (int part = 0; part < parts.size(); part++) {
      for (byte[] seed : parts.get(part).seeds()) {
        seeds.add(Target.input(seed, part));
      }
    }
    return seeds;
  }

  @Override
  public boolean check(byte[] input) {
    return parts.get(Target.choice(input, 0) % parts.size()).check(Target.body(input, 1));
  }
}
