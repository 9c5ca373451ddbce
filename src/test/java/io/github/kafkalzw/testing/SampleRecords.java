package io.github.kafkalzw.testing;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Stream;

/** Made-up records of two unlike shapes. The same seed gives the same records. */
public final class SampleRecords {
  private static final List<String> CITIES = List.of("Lisbon", "Osaka", "Quito", "Tromsø", "台北");
  private static final List<String> STATES = List.of("placed", "paid", "shipped", "returned");
  private static final List<String> PUMPS = List.of("INTAKE_NORTH", "INTAKE_SOUTH", "COOLING_LOOP");

  private SampleRecords() {}

  /** JSON records of about 150 bytes. */
  public static List<byte[]> orders(int count, long seed) {
    return generate(
        count,
        seed,
        random ->
            String.format(
                Locale.ROOT,
                "{\"order\":%d,\"state\":\"%s\",\"customer\":{\"id\":%d,\"city\":\"%s\"},"
                    + "\"total\":%d.%02d,\"currency\":\"EUR\",\"gift\":%b,\"channel\":\"web\"}",
                random.nextInt(1_000_000),
                pick(STATES, random),
                random.nextInt(5_000),
                pick(CITIES, random),
                random.nextInt(500),
                random.nextInt(100),
                random.nextInt(9) == 0));
  }

  /** Log lines of about 110 bytes that share almost nothing with {@link #orders}. */
  public static List<byte[]> pumpLogs(int count, long seed) {
    return generate(
        count,
        seed,
        random ->
            String.format(
                Locale.ROOT,
                "[%02d:%02d] PUMP <%s> PRESSURE=%d KPA | FLOW=%d L/MIN | VALVE OPEN | SELF-CHECK"
                    + " PASSED | NO ALARM RAISED",
                random.nextInt(24),
                random.nextInt(60),
                pick(PUMPS, random),
                300 + random.nextInt(90),
                random.nextInt(40)));
  }

  private static List<byte[]> generate(int count, long seed, Function<Random, String> shape) {
    Random random = new Random(seed);
    return Stream.generate(() -> shape.apply(random).getBytes(StandardCharsets.UTF_8))
        .limit(count)
        .toList();
  }

  private static String pick(List<String> choices, Random random) {
    return choices.get(random.nextInt(choices.size()));
  }
}
