package io.github.kafkalzw.analysis;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class Version2Test {
  @Test
  void itIsTriedOnTheFirstTenTopicsTheThreeLargestAndFewOthers() {
    List<Integer> sizes = new ArrayList<>(IntStream.range(0, 200).boxed().toList());
    Collections.shuffle(sizes, new Random(1));
    Version2 version2 = new Version2();

    List<Integer> tried = sizes.stream().filter(size -> version2.isEarlyOrLarge(size)).toList();

    assertThat(tried).containsAll(sizes.subList(0, 10)).contains(197, 198, 199).hasSizeLessThan(30);
  }
}
