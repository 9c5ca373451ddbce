package io.github.kafkalzw.cli.analysis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.github.kafkalzw.analysis.Advice;
import io.github.kafkalzw.analysis.Assessment;
import io.github.kafkalzw.analysis.Comparison;
import io.github.kafkalzw.analysis.Verdict;
import java.lang.reflect.RecordComponent;
import java.nio.file.Path;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The JSON fields are the names of record components, so a mere rename would break scripts. */
class ComparePageTest {
  private static final Path PAGE = Path.of("topology-docs/compare.md");

  @ParameterizedTest
  @ValueSource(
      classes = {
        Comparison.class,
        Comparison.Row.class,
        Comparison.Cell.class,
        Advice.class,
        Assessment.class,
        Assessment.Linger.class
      })
  void everyJsonFieldIsDocumented(Class<?> printed) {
    for (RecordComponent field : printed.getRecordComponents()) {
      if (!field.getAccessor().isAnnotationPresent(JsonUnwrapped.class)) {
        assertThat(PAGE).content(UTF_8).contains("`" + field.getName() + "`");
      }
    }
  }

  @ParameterizedTest
  @EnumSource(Verdict.class)
  void everyVerdictIsDocumented(Verdict verdict) {
    assertThat(PAGE).content(UTF_8).contains("| `" + verdict.word() + "` |");
  }
}
