/**
 * The Kafka Connect converter. This package is API. It needs {@code connect-api}, which a Connect
 * worker supplies.
 */
@NullMarked
package io.github.kafkalzw.connect;

import org.jspecify.annotations.NullMarked;
