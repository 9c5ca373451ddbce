package io.github.kafkalzw.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.dockerjava.api.DockerClient;
import com.github.dockerjava.api.async.ResultCallback;
import com.github.dockerjava.api.exception.NotFoundException;
import com.github.dockerjava.api.model.PullResponseItem;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.testcontainers.DockerClientFactory;
import org.testcontainers.containers.ContainerFetchException;
import org.testcontainers.dockerclient.DockerClientProviderStrategy;
import org.testcontainers.dockerclient.TransportConfig;
import org.testcontainers.utility.DockerImageName;
import org.testcontainers.utility.ImageNameSubstitutor;
import org.testcontainers.utility.TestcontainersConfiguration;

/**
 * Whether tests can start containers here. That an engine answers is not enough: behind a proxy it
 * may be unable to pull. With {@code -Ddocker.required}, a no is an error.
 */
public final class Docker {
  /** The broker image of the tests and of the compose file. */
  public static final String KAFKA_IMAGE = "apache/kafka:4.3.1";

  /** Maven sends System.err to a file, but shows what is written past it. */
  private static final PrintStream CONSOLE =
      new PrintStream(new FileOutputStream(FileDescriptor.err), true, UTF_8);

  private static final boolean AVAILABLE = canRun("tests use the embedded broker", KAFKA_IMAGE);

  private Docker() {}

  /** Whether {@link #KAFKA_IMAGE} can run. */
  public static boolean isAvailable() {
    return AVAILABLE;
  }

  /** Whether these can run. If an engine cannot have them, one line says so, and what follows. */
  public static boolean canRun(String otherwise, String... images) {
    boolean required = System.getProperty("docker.required") != null;
    TransportConfig engine;
    try {
      // Unlike isDockerAvailable(), this pulls nothing.
      engine = DockerClientFactory.instance().getTransportConfig();
    } catch (IllegalStateException noEngine) {
      if (required) {
        throw noEngine;
      }
      return false;
    }
    try (DockerClient client = DockerClientProviderStrategy.getClientForConfig(engine)) {
      for (String image : images) {
        obtain(client, ImageNameSubstitutor.instance().apply(DockerImageName.parse(image)));
      }
      startReaper();
      return true;
    } catch (IOException | ExecutionException | InterruptedException | RuntimeException e) {
      if (required) {
        throw new IllegalStateException(e);
      }
      CONSOLE.printf(
          "Docker answers, but cannot pull or run images, so %s: %s%n", otherwise, why(e));
      return false;
    }
  }

  /** Pulls once, where Testcontainers would try again and again. */
  private static void obtain(DockerClient client, DockerImageName image)
      throws IOException, ExecutionException, InterruptedException {
    try {
      client.inspectImageCmd(image.asCanonicalNameString()).exec();
    } catch (NotFoundException absent) {
      try (Pull pull = new Pull()) {
        client.pullImageCmd(image.getUnversionedPart()).withTag(image.getVersionPart()).exec(pull);
        pull.awaitWhileItMoves();
      }
    }
  }

  private static void startReaper() throws IOException {
    try {
      DockerClientFactory.instance().client();
    } catch (ContainerFetchException timedOut) {
      throw new IOException("no image of Ryuk, which removes Testcontainers' containers");
    }
  }

  private static String why(Throwable failure) {
    return failure.getCause() == null
        ? String.valueOf(failure.getMessage()).strip().replaceAll("\\s+", " ")
        : why(failure.getCause());
  }

  private static final class Pull extends ResultCallback.Adapter<PullResponseItem> {
    private final CompletableFuture<Void> end = new CompletableFuture<>();
    private volatile boolean moved;

    @Override
    public void onNext(PullResponseItem item) {
      moved = true;
      if (item.getErrorDetail() != null) {
        onError(new IOException(item.getErrorDetail().getMessage()));
      }
    }

    @Override
    public void onError(Throwable failure) {
      end.completeExceptionally(failure);
    }

    @Override
    public void onComplete() {
      end.complete(null);
    }

    void awaitWhileItMoves() throws IOException, ExecutionException, InterruptedException {
      int seconds = TestcontainersConfiguration.getInstance().getImagePullPauseTimeout();
      while (true) {
        try {
          end.get(seconds, TimeUnit.SECONDS);
          return;
        } catch (TimeoutException stillPulling) {
          if (!moved) {
            throw new IOException("the pull made no progress in " + seconds + " s");
          }
          moved = false;
        }
      }
    }
  }
}
