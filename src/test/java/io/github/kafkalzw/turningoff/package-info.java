/** The recipes of topology-docs/turning-off.md. */
package io.github.kafkalzw.turningoff;
