/**
 * A fuzz target for each parser. {@code .ci/fuzz} runs them under Jazzer; the build runs them on
 * seeded mutations, and on the inputs in {@code src/test/resources/fuzz} that once made one fail.
 */
package io.github.kafkalzw.fuzz;
