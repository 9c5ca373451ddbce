package io.github.kafkalzw.testing;

import org.testcontainers.DockerClientFactory;

/** Whether tests can start containers here. */
public final class Docker {
  /** The broker image of the tests and of the compose file. */
  public static final String KAFKA_IMAGE = "apache/kafka:4.3.1";

  private static final boolean AVAILABLE = DockerClientFactory.instance().isDockerAvailable();

  private Docker() {}

  public static boolean isAvailable() {
    return AVAILABLE;
  }
}
