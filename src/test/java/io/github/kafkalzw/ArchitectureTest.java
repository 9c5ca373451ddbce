package io.github.kafkalzw;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import io.github.kafkalzw.store.DictionaryStore;
import java.util.List;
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
