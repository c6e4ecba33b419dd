package dev.tocsin.it;

import dev.tocsin.cli.embedded.EmbeddedBroker;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.testcontainers.kafka.KafkaContainer;

/** The broker that the tests share: in this process, or in a container under the {@code containers} profile. */
final class SharedBroker {
    /** Tests want short sessions. */
    static final Map<String, String> PROPERTIES = Map.of("group.min.session.timeout.ms", "1000");

    private static String servers;

    private SharedBroker() {}

    static synchronized String servers() {
        if (servers == null) {
            servers = "container".equals(System.getProperty("tocsin.broker")) ? container() : embedded();
        }
        return servers;
    }

    private static String container() {
        KafkaContainer kafka = new KafkaContainer("apache/kafka:4.1.0")
                .withEnv("KAFKA_GROUP_MIN_SESSION_TIMEOUT_MS", "1000")
                .withCreateContainerCmdModifier(command -> command.getHostConfig()
                        .withPortBindings(com.github.dockerjava.api.model.PortBinding.parse("127.0.0.1::9092")));
        kafka.start();
        return kafka.getBootstrapServers();
    }

    private static String embedded() {
        try {
            Path directory = Files.createTempDirectory(Files.createDirectories(Path.of("target")), "broker");
            return EmbeddedBroker.start(directory, 0, PROPERTIES).bootstrapServers();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
