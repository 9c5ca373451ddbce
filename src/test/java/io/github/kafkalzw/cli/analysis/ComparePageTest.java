package io.github.kafkalzw.cli.analysis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.analysis.Advice;
import io.github.kafkalzw.analysis.Comparison;
import io.github.kafkalzw.analysis.Sweep;
import java.lang.reflect.RecordComponent;
import java.nio.file.Path;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The JSON fields are the names of record components, so a mere rename would break scripts. */
class ComparePageTest {
  @ParameterizedTest
  @ValueSource(
      classes = {
        Comparison.class,
        Comparison.Row.class,
        Comparison.Cell.class,
        Advice.class,
        Sweep.class,
        Sweep.Point.class
      })
  void everyJsonFieldIsDocumented(Class<?> printed) {
    for (RecordComponent field : printed.getRecordComponents()) {
      assertThat(Path.of("topology-docs/compare.md"))
          .content(UTF_8)
          .contains("`" + field.getName() + "`");
    }
  }
}
