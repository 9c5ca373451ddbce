/** Why a Kafka client cannot connect, which it does not say itself. Internal: not API. */
@NullMarked
package io.github.kafkalzw.diagnosis;

import org.jspecify.annotations.NullMarked;
