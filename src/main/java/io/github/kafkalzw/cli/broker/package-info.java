/**
 * A real Kafka broker inside this JVM, for the demo, the benchmarks and the tests. Internal: not
 * API.
 */
@NullMarked
package io.github.kafkalzw.cli.broker;

import org.jspecify.annotations.NullMarked;
