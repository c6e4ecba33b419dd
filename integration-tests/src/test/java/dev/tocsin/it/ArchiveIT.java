package dev.tocsin.it;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tocsin.detectors.Kind;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

@DisabledIfSystemProperty(named = "quick", matches = ".*", disabledReason = "the quick build makes no archive")
class ArchiveIT {
    @TempDir
    Path directory;

    @Test
    void unpackedElsewhereItRunsTheDemoThroughASymlink() throws IOException {
        Path home = Files.createDirectory(directory.resolve("with space"));
        Path archive;
        try (Stream<Path> built = Files.list(Product.BUILD)) {
            archive = built.filter(file -> file.toString().endsWith(".tar.gz"))
                    .findFirst()
                    .orElseThrow();
        }
        run("tar", "-xzf", archive.toString(), "--strip-components=1", "-C", home.toString());
        Path link = Files.createSymbolicLink(directory.resolve("tocsin"), Path.of("with space/bin/tocsin"));

        List<JsonNode> alerts = run(link.toString(), "demo", "--format", "json").json();

        assertThat(Product.perKey(alerts).values())
                .hasSize(Kind.values().length)
                .allSatisfy(own -> assertThat(own)
                        .map(alert -> alert.path("state").asText())
                        .filteredOn(state -> !state.equals("UPDATED"))
                        .containsExactly("OPENED", "CLOSED"));
        assertThat(directory.resolve("tocsin-demo.html")).isNotEmptyFile();
    }

    private Product.Result run(String... command) {
        try (Running running = new Running(new ProcessBuilder(command).directory(directory.toFile()), "archive")) {
            Product.Result result = running.awaitExit();
            assertThat(result.status()).as(result.err()).isZero();
            return result;
        }
    }
}
