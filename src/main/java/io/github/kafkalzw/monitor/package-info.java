/**
 * Follows the metrics topic, keeps a bounded history of it, and serves that as a web page, beside
 * an app's Prometheus and health routes. Internal: not API.
 */
@NullMarked
package io.github.kafkalzw.monitor;

import org.jspecify.annotations.NullMarked;
