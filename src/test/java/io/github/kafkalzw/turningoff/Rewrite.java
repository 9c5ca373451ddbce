package io.github.kafkalzw.turningoff;

import java.time.Duration;
import java.util.ArrayList;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;

/** Writes every row of a key-value store again, a thousand at a time, once after each start. */
public class Rewrite<K, V> implements Processor<K, V, Void, Void> {
  private final String storeName;
  private Object from;
  private boolean done;

  public Rewrite(String storeName) {
    this.storeName = storeName;
  }

  @Override
  public void init(ProcessorContext<Void, Void> context) {
    KeyValueStore<Object, Object> store = context.getStateStore(storeName);
    from = null;
    done = false;
    context.schedule(Duration.ofMillis(100), PunctuationType.WALL_CLOCK_TIME, now -> step(store));
  }

  private void step(KeyValueStore<Object, Object> store) {
    if (done) {
      return;
    }
    var rows = new ArrayList<KeyValue<Object, Object>>();
    try (var rest = store.range(from, null)) {
      while (rest.hasNext() && rows.size() < 1_000) {
        rows.add(rest.next());
      }
      done = !rest.hasNext();
      from = done ? null : rest.next().key;
    }
    rows.forEach(row -> store.put(row.key, row.value));
  }

  @Override
  public void process(Record<K, V> record) {}
}
