package io.github.kafkalzw.hosts;

import static io.github.kafkalzw.testing.LzwClients.patiently;
import static io.github.kafkalzw.testing.SampleDictionaries.ORDER;
import static io.github.kafkalzw.testing.SampleDictionaries.ORDERS;
import static io.github.kafkalzw.testing.SampleDictionaries.dictionaryOf;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.host.HostLoader;
import io.github.kafkalzw.serde.LzwSerde;
import io.github.kafkalzw.testing.Jars;
import io.github.kafkalzw.testing.LzwClients;
import io.github.kafkalzw.testing.TestBroker;
import java.io.IOException;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.net.URL;
import java.net.URLClassLoader;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.FutureTask;
import java.util.function.UnaryOperator;
import org.apache.kafka.clients.admin.Admin;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;

/**
 * A container that deploys applications, each with its own libraries, and calls them on its own
 * thread.
 */
class ClassLoadersIT {
  private final TestBroker broker = TestBroker.shared();
  private final LzwClients clients = new LzwClients(broker.clientConfig());
  private final String metrics = broker.createTopic("metrics", 1);
  private final ExecutorService pool =
      Executors.newSingleThreadExecutor(
          new HostLoader(ClassLoader.getPlatformClassLoader()).daemons("container"));

  @BeforeEach
  void publish() {
    clients.store().publishAsCurrent(ORDERS, "orders");
  }

  @AfterEach
  void close() {
    pool.shutdown();
    clients.close();
  }

  @Test
  void clientsThatAreFirstNeededOnAPoolThreadUseTheLoaderOfConfigure() throws Exception {
    try (URLClassLoader loader = newLoader();
        var application = (AutoCloseable) deploy(loader)) {
      broker.awaitRecords(metrics, 1);

      var ownClient = application.getClass().getMethod("makeOwnClient", Map.class);
      under(loader, () -> ownClient.invoke(null, broker.clientConfig()));
    }
  }

  @Test
  @Tag("long")
  void tenUndeployedApplicationsAreAllCollected() throws Exception {
    List<WeakReference<ClassLoader>> loaders = new ArrayList<>();
    for (int i = 0; i < 10; i++) {
      loaders.add(deployAndUndeploy());
    }

    awaitCollected(loaders);
  }

  @Test
  void anUndeployedApplicationIsCollected() throws Exception {
    awaitCollected(List.of(deployAndUndeploy()));
  }

  @Test
  void theThreadsOfASerdeThatIsNeverClosedEndWithItsLoader() throws Exception {
    URLClassLoader loader = newLoader();
    UnaryOperator<byte[]> application = deploy(loader);
    broker.awaitRecords(metrics, 1);
    assertThat(threadsOf(loader)).isNotEmpty();

    loader.close();

    try {
      patiently().untilAsserted(() -> assertThat(threadsOf(loader)).isEmpty());
    } finally {
      Reference.reachabilityFence(application);
    }
  }

  @Test
  void theThreadsOfASerdeThatIsNeverClosedEndOnceItIsCollected() throws Exception {
    try (var loader = new URLClassLoader(new URL[0], getClass().getClassLoader())) {
      deploy(loader);

      patiently()
          .pollInterval(Duration.ofSeconds(1))
          .untilAsserted(
              () -> {
                System.gc();
                assertThat(threadsOf(loader)).isEmpty();
              });
    }
  }

  private WeakReference<ClassLoader> deployAndUndeploy() throws Exception {
    try (URLClassLoader loader = newLoader()) {
      ((AutoCloseable) deploy(loader)).close();
      return new WeakReference<>(loader);
    }
  }

  /**
   * Configures it under its loader, and calls it from the pool until it writes with the dictionary.
   */
  @SuppressWarnings("unchecked")
  private UnaryOperator<byte[]> deploy(ClassLoader loader) throws Exception {
    Map<String, Object> settings =
        clients.settings("lzw.metrics.topic=" + metrics, "lzw.metrics.interval.ms=100");
    var constructor =
        loader.loadClass(DeployedApplication.class.getName()).getConstructor(Map.class);
    var application =
        (UnaryOperator<byte[]>) under(loader, () -> constructor.newInstance(settings));
    patiently()
        .until(() -> dictionaryOf(pool.submit(() -> application.apply(ORDER)).get()).isPresent());
    return application;
  }

  private static void awaitCollected(List<WeakReference<ClassLoader>> loaders) {
    patiently()
        .pollInterval(Duration.ofMillis(500))
        .untilAsserted(
            () -> {
              System.gc();
              assertThat(loaders).allMatch(loader -> loader.refersTo(null));
            });
  }

  private static URLClassLoader newLoader() throws IOException {
    List<URL> jars = new ArrayList<>();
    for (Class<?> type :
        List.of(DeployedApplication.class, LzwSerde.class, Admin.class, LoggerFactory.class)) {
      jars.add(Jars.locationOf(type).toUri().toURL());
    }
    return new URLClassLoader(jars.toArray(URL[]::new), ClassLoader.getPlatformClassLoader());
  }

  private static Object under(ClassLoader loader, Callable<Object> work) throws Exception {
    var task = new FutureTask<>(work);
    new HostLoader(loader).run(task);
    return task.get();
  }

  private static List<String> threadsOf(ClassLoader loader) {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> thread.getContextClassLoader() == loader)
        .map(Thread::getName)
        .toList();
  }
}
