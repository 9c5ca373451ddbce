package io.github.kafkalzw.host;

import java.util.Objects;
import java.util.concurrent.ThreadFactory;
import java.util.function.Supplier;
import org.apache.kafka.common.KafkaException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The class loader of the application that configured a serde. Kafka finds classes through the
 * calling thread's loader, and our clients and threads are made later, on whichever thread comes
 * first. Thread-safe.
 */
public record HostLoader(ClassLoader loader) {
  private static final Logger LOG = LoggerFactory.getLogger(HostLoader.class);
  private static final String OUR_CLASS_FILE =
      HostLoader.class.getName().replace('.', '/') + ".class";

  /** This thread's loader, or ours where that one does not see the Kafka that we run on. */
  public static HostLoader current() {
    ClassLoader context = Thread.currentThread().getContextClassLoader();
    return context != null && seesKafka(context) ? new HostLoader(context) : of(HostLoader.class);
  }

  public static HostLoader of(Class<?> type) {
    return new HostLoader(
        Objects.requireNonNullElseGet(type.getClassLoader(), ClassLoader::getSystemClassLoader));
  }

  /** Does the work with this as the thread's loader. */
  public <T> T call(Supplier<T> work) {
    Thread thread = Thread.currentThread();
    ClassLoader before = thread.getContextClassLoader();
    thread.setContextClassLoader(loader);
    try {
      return work.get();
    } finally {
      thread.setContextClassLoader(before);
    }
  }

  public void run(Runnable work) {
    call(
        () -> {
          work.run();
          return true;
        });
  }

  /**
   * Makes daemon threads that run under this loader, inherit no thread-local values, and log what
   * ends them. A scheduled or submitted task keeps its failure to itself, and must log it.
   */
  public ThreadFactory daemons(String name) {
    return work -> {
      Thread daemon = new Thread(null, work, "kafka-lzw-" + name, 0, false);
      daemon.setDaemon(true);
      daemon.setContextClassLoader(loader);
      daemon.setUncaughtExceptionHandler(
          (thread, failure) -> LOG.error("The thread {} failed", thread.getName(), failure));
      return daemon;
    };
  }

  /**
   * False once the application has been undeployed. A closed loader finds nothing in its own jars,
   * and those of Flink and Tomcat refuse every request.
   */
  public boolean isOpen() {
    try {
      return loader.getResource(OUR_CLASS_FILE) != null;
    } catch (IllegalStateException closed) {
      return false;
    }
  }

  private static boolean seesKafka(ClassLoader loader) {
    try {
      return Class.forName(KafkaException.class.getName(), false, loader) == KafkaException.class;
    } catch (ClassNotFoundException | LinkageError | IllegalStateException e) {
      return false;
    }
  }
}
