package io.github.kafkalzw.host;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.runtime.ObjectMethods;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The JDK links a record's {@code equals}, {@code hashCode} and {@code toString} through shared
 * method handles, each of which remembers the last types that it was adapted to. If those are ours,
 * an undeployed application stays in memory: on Java 17 for good, and later until memory is short.
 * Thread-safe.
 */
public final class RecordMethodCache {
  private static final Logger LOG = LoggerFactory.getLogger(RecordMethodCache.class);
  private static final boolean CAN_LEAK =
      RecordMethodCache.class.getClassLoader() != ClassLoader.getSystemClassLoader();

  private RecordMethodCache() {}

  /** Links the three once more, for a type of the JDK, which takes the place of ours. */
  public static void clear() {
    if (!CAN_LEAK) {
      return;
    }
    MethodHandle component = MethodHandles.identity(String.class);
    try {
      for (String method : List.of("equals", "hashCode", "toString")) {
        ObjectMethods.bootstrap(
            MethodHandles.lookup(), method, MethodHandle.class, String.class, "text", component);
      }
    } catch (Throwable e) {
      LOG.debug("The JDK may keep this application's class loader", e);
    }
  }
}
