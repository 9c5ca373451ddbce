package io.github.kafkalzw;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import io.github.kafkalzw.analysis.Sweep;
import io.github.kafkalzw.dictionary.DictionaryTrainer;
import io.github.kafkalzw.dictionary.TrainingOptions;
import io.github.kafkalzw.store.DictionaryStore;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.apache.kafka.common.annotation.InterfaceAudience;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final List<String> ORDER =
      List.of(
          "codec",
          "dictionary",
          "frame",
          "container",
          "host",
          "settings",
          "diagnosis",
          "topics",
          "store",
          "learning",
          "reading",
          "writing",
          "metrics",
          "serde",
          "connect",
          "kafbat",
          "batches",
          "streams",
          "monitor",
          "records",
          "analysis",
          "cli");

  /** What runs on a user's own kafka-clients. The rest runs on the version that we ship. */
  private static final String LIBRARY =
      "(%s|streams\\.errors)\\..*"
          .formatted(String.join("|", ORDER.subList(0, ORDER.indexOf("kafbat") + 1)));

  /**
   * Each place, a class or a package, with the classes outside Kafka's public API that it may use.
   * In the library only the probe has any: it runs after a failure, and may itself fail to link.
   */
  private static final Map<String, String> KAFKAS_OWN =
      Map.of(
          "diagnosis.BrokerProbe",
          """
          clients.ClientUtils common.network.ByteBufferSend common.network.ChannelBuilder
          common.network.ChannelState common.network.NetworkReceive common.network.NetworkSend
          common.network.Selectable common.network.Selector common.network.Send
          common.utils.Time common.utils.Utils
          """,
          "batches",
          """
          common.compress.Compression common.message.FetchResponseData
          common.record.internal.CompressionType common.record.internal.DefaultRecord
          common.record.internal.DefaultRecordBatch common.record.internal.MemoryRecords
          common.record.internal.Record common.record.internal.RecordBatch
          common.record.internal.Records common.record.internal.SimpleRecord
          common.requests.FetchResponse common.utils.Utils common.utils.internals.BufferSupplier
          common.utils.internals.CloseableIterator
          """,
          "batches.LogFetcher",
          """
          clients.ApiVersions clients.ClientRequest clients.ClientResponse clients.ClientUtils
          clients.DefaultHostResolver clients.ManualMetadataUpdater clients.NetworkClient
          clients.NetworkClientUtils common.protocol.ApiKeys common.protocol.Errors
          common.requests.FetchRequest common.utils.Time common.utils.internals.LogContext
          """,
          "streams",
          """
          common.compress.Compression common.compress.GzipCompression
          common.compress.Lz4Compression common.compress.ZstdCompression
          common.header.internals.RecordHeaders common.record.internal.CompressionType
          common.record.internal.MemoryRecords common.record.internal.SimpleRecord
          common.utils.Utils
          """,
          "streams.input",
          """
          clients.consumer.internals.AsyncKafkaConsumer streams.internals.ConsumerWrapper
          clients.consumer.internals.StreamsRebalanceData
          streams.processor.internals.ProcessorMetadata
          streams.processor.internals.TopicPartitionMetadata
          """,
          "streams.setup",
          "common.internals.Topic common.utils.Utils",
          "analysis",
          "common.record.internal.MemoryRecords common.utils.internals.ByteUtils",
          "cli.shared.ClusterCheck",
          "common.utils.Utils",
          "cli.broker.EmbeddedBroker",
          """
          kafka.server.KafkaConfig kafka.server.KafkaRaftServer metadata.storage.Formatter
          common.utils.Time common.utils.Utils
          """);

  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
          .importPackages("io.github.kafkalzw");

  @Test
  void everyPackageHasAPlaceInTheOrder() {
    classes().should().resideInAnyPackage(packages(ORDER)).check(PRODUCT);
  }

  @Test
  void aPackageImportsOnlyEarlierOnes() {
    for (int later = 1; later < ORDER.size(); later++) {
      forbid(ORDER.subList(0, later), packages(ORDER.subList(later, later + 1)));
    }
  }

  @Test
  void theFirstFourKnowNothingOfKafka() {
    forbid(ORDER.subList(0, 4), "org.apache.kafka..");
  }

  @Test
  void learningDoesNoIo() {
    forbid(List.of("learning"), "org.apache.kafka..", "java.io..", "java.nio..", "java.net..");
    noClasses()
        .that()
        .resideInAnyPackage(packages(List.of("learning")))
        .should()
        .dependOnClassesThat()
        .belongToAnyOf(DictionaryStore.class)
        .check(PRODUCT);
  }

  /** A sweep takes no settings, and keeps no dictionary. */
  @Test
  void noTrainingLeavesOutWhatTheSettingsExclude() {
    noClasses()
        .that()
        .doNotBelongToAnyOf(DictionaryTrainer.class, Sweep.class)
        .should()
        .callMethod(DictionaryTrainer.class, "train", List.class, int.class)
        .orShould()
        .callMethod(TrainingOptions.class, "of", int.class)
        .check(PRODUCT);
  }

  @Test
  void noTwoClassesShareAName() {
    assertThat(PRODUCT)
        .filteredOn(type -> type.isTopLevelClass() && !type.getName().endsWith("package-info"))
        .extracting(JavaClass::getSimpleName)
        .doesNotHaveDuplicates();
  }

  @Test
  void theLibraryUsesNoOptionalDependency() {
    forbid(
        ORDER.subList(0, ORDER.indexOf("connect")),
        "kafka..",
        "org.apache.kafka.streams..",
        "org.apache.kafka.connect..",
        "com.fasterxml.jackson.databind..",
        "io.micrometer..",
        "picocli..");
  }

  @Test
  void aClassOutsideKafkasPublicApiIsUsedOnlyWhereItIsListed() {
    Set<String> unlisted = new TreeSet<>();
    for (JavaClass ours : PRODUCT) {
      String place = outermost(ours).replace("io.github.kafkalzw.", "");
      String ownPackage = place.substring(0, place.lastIndexOf('.'));
      List<String> allowed =
          List.of(
              (KAFKAS_OWN.getOrDefault(place, "") + " " + KAFKAS_OWN.getOrDefault(ownPackage, ""))
                  .split("\\s+"));
      ours.getDirectDependenciesFromSelf().stream()
          .map(dependency -> outermost(dependency.getTargetClass().getBaseComponentType()))
          .filter(name -> name.startsWith("org.apache.kafka.") || name.startsWith("kafka."))
          .distinct()
          .filter(name -> !isPublicApi(name))
          .map(name -> name.replace("org.apache.kafka.", ""))
          .filter(name -> !allowed.contains(name))
          .forEach(name -> unlisted.add(place + " uses " + name));
    }

    assertThat(unlisted).isEmpty();
  }

  /** A later client may lack it. */
  @Test
  void theLibraryCallsWhatKafkaHasDeprecatedOnlyWhereItsSuccessorIsMissing() {
    assertThat(PRODUCT)
        .filteredOn(ours -> ours.getName().replace("io.github.kafkalzw.", "").matches(LIBRARY))
        .flatExtracting(JavaClass::getCodeUnitCallsFromSelf)
        .filteredOn(call -> call.getTargetOwner().getName().startsWith("org.apache.kafka."))
        .filteredOn(call -> call.getTarget().isAnnotatedWith(Deprecated.class))
        .allMatch(
            call ->
                call.getOrigin().getTryCatchBlocks().stream()
                    .flatMap(block -> block.getCaughtThrowables().stream())
                    .anyMatch(caught -> caught.isEquivalentTo(NoSuchMethodError.class)),
            "is in a method that catches NoSuchMethodError");
  }

  @Test
  void theApiIsTheseClasses() {
    assertThat(PRODUCT)
        .filteredOn(
            type -> type.getPackageName().matches(".*\\.(serde|connect|kafbat|streams\\.errors)"))
        .filteredOn(type -> type.getModifiers().contains(JavaModifier.PUBLIC))
        .extracting(JavaClass::getSimpleName)
        .containsExactlyInAnyOrder(
            "LzwSerializer",
            "LzwDeserializer",
            "LzwSerde",
            "LzwStringSerializer",
            "LzwStringDeserializer",
            "LzwByteArraySerializer",
            "LzwByteArrayDeserializer",
            "LzwMessageFormatter",
            "MalformedFrameException",
            "DictionaryUnavailableException",
            "LzwConverter",
            "LzwUiSerde",
            "LzwExceptionHandler");
  }

  private static String outermost(JavaClass type) {
    return type.getName().replaceAll("\\$.*", "");
  }

  private static boolean isPublicApi(String name) {
    try {
      return Class.forName(name, false, ArchitectureTest.class.getClassLoader())
          .isAnnotationPresent(InterfaceAudience.Public.class);
    } catch (ClassNotFoundException e) {
      throw new AssertionError(e);
    }
  }

  private static void forbid(List<String> importers, String... imported) {
    noClasses()
        .that()
        .resideInAnyPackage(packages(importers))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(imported)
        .check(PRODUCT);
  }

  private static String[] packages(List<String> names) {
    return names.stream().map(name -> "io.github.kafkalzw." + name + "..").toArray(String[]::new);
  }
}
