package dev.tocsin.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.WebElement;

/** The pages of {@code scan} and {@code calibrate} in a real browser. {@link DemoIT} has a page of each kind. */
@Tag("interop")
class ReportIT {
    private static final String SCRIPT = "<script>console.error(1)</script>";
    private static final String IMAGE = "<img src=x onerror=console.error(2)>";
    private static final int QUIET_SERIES = 998;

    @TempDir
    static Path folder;

    private static Browser browser;
    private static Path page;

    /** Of a thousand series, one has a labelled flood from 00:10:00 to 00:10:59, and one an unlabelled surge. */
    @BeforeAll
    static void scan() throws IOException {
        StringBuilder trace = new StringBuilder("time,key,rate\n");
        for (int second = 0; second < 1000; second++) {
            String time =
                    Instant.parse("2024-01-01T00:00:00Z").plusSeconds(second).toString();
            trace.append(time + "," + SCRIPT + "," + (second / 60 == 10 ? 3000 : 1000) + "\n");
            trace.append(time + "," + IMAGE + "," + (second / 60 == 12 ? 2000 : 1000) + "\n");
            for (int key = 0; key < QUIET_SERIES && second % 10 == 0; key++) {
                trace.append(time + ",port-" + key + "," + (995 + (key + second) % 11) + "\n");
            }
        }
        page = folder.resolve("report.html");
        Product.ok(
                "scan",
                Files.writeString(folder.resolve("<b>trace.csv"), trace),
                "--kind=packet-rate",
                "--detector=cusum",
                "--mean=1000",
                "--attack-mean=1500",
                "--dispersion=1",
                "--labels",
                Files.writeString(
                        folder.resolve("labels.csv"),
                        "key,start,end\n" + SCRIPT + ",2024-01-01T00:10:00Z,2024-01-01T00:10:59Z\n"),
                "--report",
                page);
        browser = new Browser();
    }

    @AfterEach
    void theConsoleIsQuiet() {
        browser.assertQuietConsole();
    }

    @AfterAll
    static void quit() {
        browser.close();
    }

    @Test
    void keysAndFileNamesAreShownAsText() throws IOException {
        browser.open(page, "");

        assertThat(browser.one("h1").getText()).isEqualTo("<b>trace.csv");
        assertThat(browser.title()).startsWith("<b>trace.csv");
        assertThat(browser.texts("#incidents td.name")).containsExactly(SCRIPT, IMAGE);
        assertThat(browser.texts("#attacks td.name")).containsExactly(SCRIPT);
        assertThat(browser.one(".card h3").getText()).isEqualTo(SCRIPT);
        assertThat(browser.all("main script, img, h1 b")).isEmpty();
        browser.screenshot("summary");
    }

    @Test
    void theSummaryCountsAttacksAndFalseIncidents() {
        browser.open(page, "");

        assertThat(browser.texts(".tile .value"))
                .satisfiesExactly(
                        incidents -> assertThat(incidents).isEqualTo("2"),
                        found -> assertThat(found).isEqualTo("1 of 1"),
                        wrong -> assertThat(wrong).isEqualTo("1\nWithin budget"),
                        series -> assertThat(series).isEqualTo("1,000"));
    }

    @Test
    void anIncidentLeadsToItsChartAtAnAddressThatCanBeShared() {
        browser.open(page, "");
        String address = String.valueOf(browser.all("#incidents tbody a").get(1).getDomAttribute("href"));

        browser.all("#incidents td.message").get(1).click();
        assertShowsTheSecondIncident();

        browser.open(page, address);
        assertShowsTheSecondIncident();
    }

    private static void assertShowsTheSecondIncident() {
        assertThat(browser.one("#series-2 .detail b").getText()).isEqualTo("Incident opened 2024-01-01 00:12:00 UTC");
        assertThat(browser.shows(browser.one("#series-2 canvas"))).isTrue();
        assertThat(browser.paints(browser.one("#series-2 canvas"), "incident")).isTrue();
        assertThat(browser.paints(browser.one("#series-2 canvas"), "attack")).isFalse();
        assertThat(browser.one("#series-2 .view").getText()).startsWith("2024-01-01 00:1");
    }

    @Test
    void draggingZoomsHoveringGivesTheValuesAndADoubleClickResets() {
        browser.open(page, "#series");
        WebElement plot = browser.one("#series-1 .u-over");
        WebElement view = browser.one("#series-1 .view");
        String whole = view.getText();
        int width = plot.getSize().getWidth();

        // Offsets count from the middle, so these are seconds 610 and 650 of 1,000.
        browser.pointer()
                .moveToElement(plot, width * 11 / 100, 0)
                .clickAndHold()
                .moveToElement(plot, width * 15 / 100, 0)
                .release()
                .moveToElement(plot)
                .perform();

        assertThat(whole).startsWith("2024-01-01 00:00:00 to 2024-01-01 00:16:39 UTC");
        assertThat(view.getText()).matches("2024-01-01 00:10:\\d\\d to 2024-01-01 00:10:\\d\\d UTC");
        assertThat(browser.one(".tooltip").getText())
                .containsSubsequence("Measured", "3,000 packets/s", "Expected", "1,000 packets/s", "Labelled attack");

        browser.pointer().doubleClick().perform();

        assertThat(view.getText()).isEqualTo(whole);
    }

    @Test
    void clickingAnIncidentInAChartExplainsIt() {
        browser.open(page, "#series");
        WebElement plot = browser.one("#series-1 .u-over");

        browser.pointer()
                .moveToElement(plot, plot.getSize().getWidth() * 13 / 100, 0)
                .click()
                .perform();

        assertThat(browser.one("#series-1 .detail b").getText()).isEqualTo("Incident opened 2024-01-01 00:10:00 UTC");
    }

    @Test
    void ofAThousandSeriesOnlyThoseNearTheScreenAreDrawnAndTheFilterFindsAny() {
        browser.open(page, "#series");
        browser.one("#series-1 canvas");
        assertThat(browser.all(".card:has(canvas)")).hasSizeLessThan(10);

        browser.one("input[type=search]").sendKeys("PORT-997");

        assertThat(browser.texts(".card:not([hidden]) h3")).containsExactly("port-997");
        assertThat(browser.paints(browser.one("#series-1000 canvas"), "measured"))
                .isTrue();
    }

    @Test
    void aCalibrationDrawsDelayAgainstFalseAlarms() throws IOException {
        Path calibration = folder.resolve("calibration.html");
        Product.ok(
                "calibrate",
                "--detector=sr",
                "--mean=1000",
                "--attack-mean=1020",
                "--dispersion=1",
                "--interval=1s",
                "--report",
                calibration);

        browser.open(calibration, "");
        browser.pointer().moveToElement(browser.one(".u-over")).perform();

        assertThat(browser.paints(browser.one("canvas"), "curve-0")).isTrue();
        assertThat(browser.paints(browser.one("canvas"), "text")).as("the ring").isTrue();
        assertThat(browser.one(".tooltip").getText()).contains("at threshold");
        browser.screenshot("calibration");
    }
}
