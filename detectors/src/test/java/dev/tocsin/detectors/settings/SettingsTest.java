package dev.tocsin.detectors.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SettingsTest {
    @ParameterizedTest
    @CsvSource({"100ms,PT0.1S", "90s,PT90S", "1h30m,PT90M", "7 days,P7D", "1.5H,PT90M", "2w,P14D", "0,PT0S"})
    void readsDurations(String typed, Duration meant) {
        assertThat(Values.duration(typed)).isEqualTo(meant);
    }

    @ParameterizedTest
    @ValueSource(strings = {"5", "1M", "1 month", "-1s", "1h30", "d", "1,5h", "99999y"})
    void refusesWhatMightBeMisreadAsADuration(String typed) {
        assertThatThrownBy(() -> Values.duration(typed)).hasMessageContaining("is not a duration");
    }

    @ParameterizedTest
    @ValueSource(strings = {"NaN", "Infinity", "1e999", "1,5", "0x10", "1d", "1f"})
    void refusesWhatJavaWouldTakeForANumber(String typed) {
        assertThatThrownBy(() -> Values.number(typed)).hasMessageContaining("is not a number");
    }

    @Test
    void aBudgetIsATimeOrSamplesAndIsSpreadOverAFleet() {
        assertThat(Shared.budget(Settings.NONE).samples(60)).isEqualTo(7 * 1440);
        assertThat(Shared.budget(Settings.of("false-alarm-every", "1000")).samples(60))
                .isEqualTo(1000);
        assertThat(Shared.budget(Settings.of("false-alarm-every", "1h", "expected-keys", "50"))
                        .samples(1))
                .isEqualTo(180_000);
    }

    @Test
    void noSettingIsIgnoredSilently() {
        assertThatThrownBy(() -> Shared.budget(Settings.of("threshold", "5", "false-alarm-every", "1d")))
                .hasMessageContaining("give either");
        assertThatThrownBy(() -> Settings.of("mean", "5").check(List.of(Shared.ZONE), "this detector"))
                .hasMessageContaining("does not apply to this detector");
        assertThatThrownBy(
                        () -> Settings.NONE.with("zone", List.of("UTC", "CET")).find(Shared.ZONE))
                .hasMessageContaining("takes one value");
    }

    @Test
    void aMistypedZoneGetsTheNearestOne() {
        assertThatThrownBy(() -> Settings.of("zone", "Europe/Olso").find(Shared.ZONE))
                .hasMessageContaining("Europe/Oslo");
    }
}
