package dev.tocsin.cli.registry;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.tocsin.detectors.InputException;
import dev.tocsin.schemas.registry.RegistryClient;
import dev.tocsin.schemas.registry.RegistrySettings;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import org.apache.avro.Schema;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Records on a topic name their schemas by id, so the file must stay readable and must never be quietly replaced. */
class RegistryFileTest {
    private static String released() throws IOException {
        try (InputStream in = Objects.requireNonNull(RegistryFileTest.class.getResourceAsStream("registry-1.json"))) {
            return new String(in.readAllBytes(), UTF_8);
        }
    }

    @Test
    void readsAndWritesTheFirstFormat(@TempDir Path dir) throws IOException {
        Path file = Files.writeString(dir.resolve("registry.json"), released());
        Files.writeString(dir.resolve("registry.json.new"), "{\"left by a cra");
        try (EmbeddedRegistry registry = EmbeddedRegistry.start(dir, 0)) {
            RegistryClient client = new RegistryClient(RegistrySettings.of(registry.url()));
            Schema list = client.byId(2).orElseThrow();
            assertThat(list.getElementType().getName()).isEqualTo("Item");
            assertThat(client.byGuid(UUID.fromString("645450a4-8a7f-31cf-b478-dda28f3755e2")))
                    .contains(list);
        }
        try (RegistryFile store = new RegistryFile(dir)) {
            store.write(store.read());
        }
        assertThat(new ObjectMapper().readTree(file.toFile())).isEqualTo(new ObjectMapper().readTree(released()));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "{\"format\":1",
                "{\"format\":1}",
                "[]",
                "{\"format\":1,\"compatibility\":\"FULL\",\"schemas\":[],\"subjects\":{\"s\":[1]},\"subjectCompatibility\":{}}"
            })
    void aDamagedFileStopsTheStartAndIsLeftAlone(String text, @TempDir Path dir) throws IOException {
        Path file = Files.writeString(dir.resolve("registry.json"), text);
        assertThatThrownBy(() -> EmbeddedRegistry.start(dir, 0))
                .isInstanceOf(InputException.class)
                .hasMessageContaining(file + " is damaged");
        assertThat(file).hasContent(text);
    }

    @Test
    void aLaterFormatIsNamed(@TempDir Path dir) throws IOException {
        Files.writeString(dir.resolve("registry.json"), "{\"format\":2}");
        assertThatThrownBy(() -> EmbeddedRegistry.start(dir, 0)).hasMessageContaining("format 2, from a later release");
    }

    @Test
    void aDirectoryAndAPortServeOneRegistryEach(@TempDir Path dir, @TempDir Path other) {
        try (EmbeddedRegistry first = EmbeddedRegistry.start(dir, 0)) {
            assertThatThrownBy(() -> EmbeddedRegistry.start(dir, 0))
                    .hasMessageContaining("another embedded registry is using");
            assertThatThrownBy(() -> EmbeddedRegistry.start(other, first.url().getPort()))
                    .hasMessageContaining("--registry-port");
            EmbeddedRegistry.start(other, 0).close();
        }
    }

    @Test
    void anIdThatCouldNotBeStoredIsNeverGivenOut(@TempDir Path dir) throws IOException {
        try (RegistryFile store = new RegistryFile(dir)) {
            Subjects subjects = new Subjects(store);
            Files.createDirectory(dir.resolve("registry.json.new"));
            assertThatThrownBy(() -> subjects.register("s", new RegistryContents.Definition("\"int\"", List.of())))
                    .hasMessageContaining("Cannot write");
            assertThat(subjects.names()).isEmpty();
        }
    }
}
