package io.github.kafkalzw.cli.dictionary;

import static io.github.kafkalzw.testing.SampleDictionaries.ORDERS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.store.StoredDictionary;
import io.github.kafkalzw.store.format.DictionaryHash;
import io.github.kafkalzw.store.format.Mark;
import io.github.kafkalzw.store.format.Pointer;
import io.github.kafkalzw.store.format.Standing;
import io.github.kafkalzw.testing.SampleDictionaries;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BackupTest {
  @TempDir private Path folder;

  @Test
  void twoExportsAtOnceBothSucceedAndNeitherLosesALine() throws Exception {
    List<Dictionary> dictionaries = Stream.iterate(ORDERS, Dictionary::salted).limit(30).toList();
    var together = new CyclicBarrier(2);
    ExecutorService threads = Executors.newFixedThreadPool(2);
    try {
      List<Callable<Void>> exports =
          List.of(export("east", dictionaries, together), export("west", dictionaries, together));
      for (Future<Void> export : threads.invokeAll(exports)) {
        export.get();
      }
    } finally {
      threads.shutdownNow();
    }

    assertThat(new Backup(folder).pointers()).map(Pointer::topic).containsExactly("east", "west");
    for (Dictionary dictionary : dictionaries) {
      assertThat(folder.resolve(DictionaryHash.of(dictionary) + ".lzwd"))
          .hasBinaryContent(dictionary.toBytes());
    }
  }

  @Test
  void aDamagedCopyOfADeletedDictionaryIsNamedButAnotherWithItsIdIsNot() throws IOException {
    List<Dictionary> twins = SampleDictionaries.withOneId();
    DictionaryHash deleted = DictionaryHash.of(twins.get(0));
    Files.write(folder.resolve(deleted + ".lzwd"), twins.get(1).toBytes());
    Path cut = folder.resolve(deleted.hex() + ".lzwd");
    Files.write(cut, Arrays.copyOf(twins.get(0).toBytes(), 300));
    var backup = new Backup(folder);
    backup.add(new Mark(deleted, Standing.DELETED));
    backup.saveCatalog();

    assertThat(backup.filesOfDeleted()).containsOnlyKeys(List.of(cut));
  }

  @Test
  void aDamagedMarkIsNamed() throws IOException {
    Files.writeString(folder.resolve("catalog.properties"), "mark.ab=deleted\n");

    assertThatThrownBy(new Backup(folder)::marks).hasMessageContaining("mark.ab");
  }

  private Callable<Void> export(String topic, List<Dictionary> all, CyclicBarrier together) {
    return () -> {
      var backup = new Backup(folder);
      together.await();
      for (Dictionary dictionary : all) {
        var place = new TopicPartition("dictionaries", 0);
        backup.add(
            new StoredDictionary(DictionaryHash.of(dictionary), "", Instant.EPOCH, place, 0),
            dictionary.toBytes());
      }
      backup.add(new Pointer(topic, DictionaryHash.of(ORDERS), 1));
      backup.saveCatalog();
      return null;
    };
  }
}
