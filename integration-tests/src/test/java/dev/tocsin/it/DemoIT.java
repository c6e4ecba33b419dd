package dev.tocsin.it;

import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.WebElement;

/** The demo, from the broker's start to its page. */
class DemoIT {
    @TempDir
    static Path folder;

    private static Product.Result demo;

    @BeforeAll
    static void run() throws IOException {
        Path temporary = Files.createDirectory(folder.resolve("tmp"));
        try (Running running = Product.start(
                Map.of("JDK_JAVA_OPTIONS", "\"-Djava.io.tmpdir=" + temporary + "\""),
                "demo",
                "--format",
                "json",
                "--report",
                folder.resolve("demo.html"))) {
            demo = running.awaitExit();
        }
        assertThat(demo.status()).as(demo.err()).isZero();
    }

    @Test
    void anAttackOfEachKindOpensOneIncidentAndClosesIt() {
        Map<String, List<JsonNode>> byKind = demo.json().stream()
                .collect(groupingBy(alert -> alert.path("kind").asText()));

        assertThat(byKind).containsOnlyKeys("packet-rate", "snr", "grid", "water");
        assertThat(byKind.values())
                .allSatisfy(alerts -> assertThat(alerts)
                        .extracting(alert -> alert.path("state").asText())
                        .filteredOn(state -> !state.equals("UPDATED"))
                        .containsExactly("OPENED", "CLOSED"));
        assertThat(demo.err()).doesNotContain("WARN", "ERROR");
    }

    @Test
    void itLeavesNothingButItsPage() {
        assertThat(folder.resolve("tmp")).isEmptyDirectory();
        assertThat(demo.err()).contains(folder.resolve("demo.html").toUri().toString());
    }

    @Test
    @Tag("interop")
    void eachIncidentFromTheBrokerLeadsToItsCharts() throws IOException {
        List<JsonNode> openings = demo.json().stream()
                .filter(alert -> alert.path("state").asText().equals("OPENED"))
                .toList();
        try (Browser browser = new Browser()) {
            for (JsonNode alert : openings) {
                String incident = alert.path("incident").asText();
                browser.open(folder.resolve("demo.html"), "");
                assertThat(browser.all("#incidents tbody tr")).hasSize(4);

                browser.one("#incidents a[href='#incident-" + incident + "']").click();

                WebElement card = browser.one(".card:has(.detail code)");
                assertThat(card.findElement(By.className("detail")).getText())
                        .contains(incident, alert.path("message").asText());
                List<WebElement> charts = card.findElements(By.tagName("canvas"));
                assertThat(charts).hasSize(alert.path("channels").isEmpty() ? 2 : 3);
                assertThat(browser.shows(charts.get(0))).isTrue();
                assertThat(List.of("measured", "incident", "attack"))
                        .allMatch(colour -> browser.paints(charts.get(0), colour));
                assertThat(browser.paints(charts.get(charts.size() - 1), "statistic"))
                        .isTrue();
                assertThat(card.findElements(By.cssSelector(".chip[aria-pressed=true]")))
                        .extracting(WebElement::getText)
                        .isEqualTo(alert.path("channels")
                                .valueStream()
                                .limit(1)
                                .map(JsonNode::asText)
                                .toList());
                browser.pointer()
                        .moveToElement(card.findElement(By.className("u-over")))
                        .perform();
                assertThat(browser.one(".tooltip").getText()).containsSubsequence("Measured", "Expected range");
                browser.assertQuietConsole();
                browser.screenshot(alert.path("kind").asText());
            }
        }
    }
}
