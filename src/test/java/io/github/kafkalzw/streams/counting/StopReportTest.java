package io.github.kafkalzw.streams.counting;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.metrics.Counts;
import io.github.kafkalzw.metrics.LastError;
import io.github.kafkalzw.metrics.MetricsRecord;
import io.github.kafkalzw.metrics.Operation;
import io.github.kafkalzw.metrics.Origin;
import io.github.kafkalzw.store.StoreException;
import io.github.kafkalzw.streams.setup.AppException;
import java.util.Map;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.junit.jupiter.api.Test;

class StopReportTest {
  private static final Origin APP = new Origin(Origin.Source.APP, "a", "i", Operation.COMPRESS);
  private static final String SECRET = "ada@example.com";

  @Test
  void namesTheCauseAndQuotesNoMessage() {
    Map.of(
            new TopicAuthorizationException(SECRET), "forbidden",
            new StoreException(StoreException.Reason.REFUSED, SECRET), "unsafe-topic",
            new OutOfMemoryError(SECRET), "memory",
            new IllegalStateException(SECRET), "other")
        .forEach(
            (failure, cause) -> {
              MetricsRecord report = StopReport.of(new AppException(SECRET, failure), APP, "in");

              assertThat(report.lastError()).isEqualTo(new LastError(cause, null, null, true));
              assertThat(report.counts()).isEqualTo(Counts.ZERO);
              assertThat(MetricsRecord.parse(report.toJson())).contains(report);
              assertThat(report.toJson()).asString(UTF_8).doesNotContain(SECRET);
            });
  }
}
