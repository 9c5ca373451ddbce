/**
 * Waiting for Kafka's answer, and why none came, which its clients do not say themselves. Internal:
 * not API.
 */
@NullMarked
package io.github.kafkalzw.diagnosis;

import org.jspecify.annotations.NullMarked;
