package io.github.kafkalzw.cli.analysis;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.kafkalzw.analysis.Assessment;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SurveyReportTest {
  @Test
  void theHeadlineSplitsTheSavingAndCountsEachTopicsReplicas() throws IOException {
    StringWriter out = new StringWriter();

    SurveyReport.of("here", List.of(paying("a", 3, 240, 120), paying("b", 1, 86_400, 105)))
        .print(new PrintWriter(out));

    assertThat(out.toString().replaceAll("\\s+", " "))
        .containsSubsequence(
            "pays on 2 of 2 topics measured, and adds 2.0 MB a day",
            "For 1 topic the rate rests on no more than 4 minutes of data",
            "By compression.type alone 6.0 MB 12.0 MB",
            "By kafka-lzw on top 2.0 MB 4.0 MB",
            "By both, as advised 8.0 MB 16.0 MB",
            "More by linger.ms=1000 1.0 MB 2.0 MB",
            "as well on 1 topic with linger.ms=100, and on 2 topics with linger.ms=1000",
            "Most of their saving takes only a compression.type");
  }

  @ParameterizedTest
  @CsvSource({
    "pays, 500, bytesPerRecordWithLzw, 100, 90, 100.0 kB",
    "pays, 500, bytesPerRecordWithLzw, 100, 99, ",
    "frames, 100, bytesPerRecordWithFreshDictionary, 90, 80, 100.0 kB",
    "frames, 100, bytesPerRecordWithFreshDictionary, 120, 90, 100.0 kB",
    "frames, 100, bytesPerRecordWithFreshDictionary, 120, 105, "
  })
  void version2IsAdvisedOnlyForWhatItClearlyAddsToTheBestOfVersion1(
      String verdict, int now, String field, int first, int second, String saved)
      throws IOException {
    String json =
        """
        {"verdict": "%s", "recordsPerDay": 10000, "bytesPerRecordNow": %d, "%s": %d,
         "bytesPerRecordWithVersion2": %d}
        """
            .formatted(verdict, now, field, first, second);

    String advice =
        SurveyHeadline.ofVersion2(List.of(new ObjectMapper().readValue(json, Assessment.class)))
            .toString();

    assertThat(advice).contains(saved == null ? "[]" : "would save " + saved + " a day");
    assertThat(advice.contains("train --publish"))
        .isEqualTo(saved != null && verdict.equals("frames"));
  }

  private static Assessment paying(String topic, int replicas, int rateSeconds, int after100Ms)
      throws IOException {
    String json =
        """
        {"topic": "%s", "verdict": "pays", "reason": "", "settings": ["lzw.mode=dictionary"],
         "replicas": %d, "rateSeconds": %d, "recordsPerDay": 10000, "bytesPerRecordNow": 500,
         "bytesPerRecordWithKafkaAlone": 200, "bytesPerRecordWithLzw": 100,
         "savedBytesPerDay": 4000000, "savedBytesPerDayByKafka": 3000000,
         "savedBytesPerDayByLzw": 1000000, "savedBytesPerDayByLinger": 500000, "linger": [
          {"ms": 100, "bytesPerRecordWithKafkaAlone": %d, "bytesPerRecordWithLzw": 70},
          {"ms": 1000, "bytesPerRecordWithKafkaAlone": 80, "bytesPerRecordWithLzw": 50}]}
        """
            .formatted(topic, replicas, rateSeconds, after100Ms);
    return new ObjectMapper().readValue(json, Assessment.class);
  }
}
