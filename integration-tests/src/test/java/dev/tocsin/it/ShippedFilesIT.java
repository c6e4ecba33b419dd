package dev.tocsin.it;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tocsin.schemas.yaml.Yaml;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The configuration files that ship, and the names that the docs and rules rely on. */
class ShippedFilesIT {
    @TempDir
    Path directory;

    @Test
    void theExampleIsValid() {
        assertThat(Product.ok("run", "--embedded", "--check", "--config", Product.ROOT.resolve("examples/tocsin.yaml"))
                        .out())
                .contains("'reservoir'", "in order");
    }

    @Test
    void theComposeStacksConfigurationRunsAndHasEveryMetricThatItsRulesAndTheDocsName() throws IOException {
        Map<String, String> environment = new HashMap<>();
        Yaml.read(Product.ROOT.resolve("docker/compose.yaml"))
                .entries()
                .get("services")
                .entries()
                .get("tocsin")
                .entries()
                .get("environment")
                .entries()
                .forEach((name, value) -> environment.put(name, value.text()));
        try (Site site = new Site(directory)) {
            assertThat(environment.replace("KAFKA_SERVERS", site.servers)).isNotNull();
            assertThat(environment.replace("REGISTRY_URL", site.registryUrl())).isNotNull();
            assertThat(environment.replace("HTTP_HOST", "127.0.0.1")).isNotNull();
            try (Running pipeline = Product.start(
                    environment,
                    "run",
                    "--config",
                    Product.ROOT.resolve("docker/tocsin.yaml"),
                    "--data-dir",
                    directory,
                    "--http-port",
                    0)) {
                String metrics = pipeline.ready().get("/metrics").body();
                for (String file : List.of("docker/rules.yaml", "docs/operations.md")) {
                    assertThat(Pattern.compile("tocsin_\\w+")
                                    .matcher(Files.readString(Product.ROOT.resolve(file)))
                                    .results()
                                    .map(MatchResult::group))
                            .isNotEmpty()
                            .allSatisfy(name -> assertThat(metrics).contains("\n" + name));
                }
            }
        }
    }
}
