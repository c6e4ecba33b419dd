package dev.tocsin.cli;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.time.Instant;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final JavaClasses PRODUCT = new ClassFileImporter()
            .withImportOption(location -> !location.contains("test-classes"))
            .importPackages("dev.tocsin");

    @Test
    void dependenciesPointOneWay() {
        layeredArchitecture()
                .consideringOnlyDependenciesInLayers()
                .layer("detectors")
                .definedBy("dev.tocsin.detectors..")
                .layer("schemas")
                .definedBy("dev.tocsin.schemas..")
                .layer("topology")
                .definedBy("dev.tocsin.topology..")
                .layer("traces")
                .definedBy("dev.tocsin.traces..")
                .layer("cli")
                .definedBy("dev.tocsin.cli..")
                .whereLayer("detectors")
                .mayNotAccessAnyLayer()
                .whereLayer("schemas")
                .mayNotAccessAnyLayer()
                .whereLayer("topology")
                .mayOnlyAccessLayers("detectors", "schemas")
                .whereLayer("traces")
                .mayOnlyAccessLayers("detectors", "schemas")
                .check(PRODUCT);
    }

    @Test
    void detectorsKnowNoKafkaAvroFileOrClock() {
        noClasses()
                .that()
                .resideInAPackage("dev.tocsin.detectors..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("org.apache.kafka..", "org.apache.avro..", "java.nio.file..", "java.net..")
                .orShould()
                .dependOnClassesThat()
                .haveNameMatching("java\\.io\\.File.*|java\\.time\\.Clock")
                .orShould()
                .callMethod(System.class, "currentTimeMillis")
                .orShould()
                .callMethod(System.class, "nanoTime")
                .orShould()
                .callMethod(Instant.class, "now")
                .check(PRODUCT);
    }

    @Test
    void onlyKafkasPublicApiIsUsed() {
        noClasses()
                .should()
                .dependOnClassesThat()
                .resideInAPackage("org.apache.kafka..internals..")
                .check(PRODUCT);
    }
}
