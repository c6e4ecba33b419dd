package dev.tocsin.detectors.grid;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.tocsin.detectors.Calibration;
import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.Model;
import dev.tocsin.detectors.Resources;
import dev.tocsin.detectors.TradeOff;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.state.Pages;
import java.util.List;
import java.util.Objects;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CusumTest {
    private static final Mesh MESH = new Mesh(2);

    private static Calibration calibrate(String detector, String... settings) {
        return Objects.requireNonNull(Mesh.type(detector).calibrator())
                .calibrate(Settings.of(settings).with("model", "mesh"), (kind, location) -> MESH.model);
    }

    @Test
    void theRaoCusumRunsAsItsChainSays() {
        Calibration answer = calibrate("rao-cusum", "false-alarm-every", "50", "runs", "12000");
        assertThat(answer.figure("simulatedArl")).isCloseTo(50, withinPercentage(3));
        assertThat(answer.figure("simulatedDelay")).isCloseTo(answer.figure("worstDelay"), withinPercentage(3));
    }

    @Test
    void theMeterCusumKeepsItsBudgetAndIsTheQuickerOnOneMeter() {
        Calibration meters = calibrate("meter-cusum", "false-alarm-every", "200", "attack-size", "1.5", "runs", "1000");
        assertThat(meters.figure("simulatedArl")).isBetween(190.0, 300.0);
        assertThat(meters.figure("simulatedDelay")).isCloseTo(meters.figure("worstDelay"), withinPercentage(10));
        assertThat(meters.figure("worstDelay"))
                .isLessThan(calibrate("rao-cusum", "false-alarm-every", "200", "attack-size", "1.5")
                                .figure("worstDelay")
                        * 0.7);
    }

    @ParameterizedTest
    @ValueSource(strings = {"rao-cusum", "meter-cusum"})
    void aThresholdTurnsBackIntoItsBudget(String detector) {
        double threshold =
                calibrate(detector, "false-alarm-every", "1d", "interval", "4s").figure("threshold");
        assertThat(calibrate(detector, "threshold", "" + threshold).figure("arl"))
                .isCloseTo(21_600, withinPercentage(0.1));
    }

    @ParameterizedTest
    @ValueSource(strings = {"rao-cusum", "meter-cusum"})
    void aBudgetInTimeFollowsThePaceOfTheSamples(String detector) {
        Detector running = MESH.build(detector, "false-alarm-every", "1d").newDetector(new Pages(), 1);
        MESH.readings(10, 1, Mesh.NORMAL)
                .forEach(sample ->
                        running.observe(sample.set(60 * sample.timeMicros(), sample.channels(), Mesh.values(sample))));
        assertThat(running.evidence().threshold())
                .isCloseTo(calibrate(detector, "false-alarm-every", "1440").figure("threshold"), withinPercentage(0.5));
    }

    @ParameterizedTest
    @ValueSource(strings = {"rao-cusum", "meter-cusum"})
    void residualsWithASingularCovarianceKeepTheBudget(String detector) {
        Model model = Mesh.withoutModel(detector, "false-alarm-every", "200");
        assertThat(LongStream.range(0, 10)
                        .map(seed -> Mesh.alarms(model, MESH.residuals(2200, seed, Mesh.NORMAL)))
                        .sum())
                .isBetween(20L, 115L);
        assertThat(Mesh.openings(
                        Mesh.withoutModel(detector), MESH.residuals(400, 1, Mesh.bias("flow_3_4", 12, 300, 400))))
                .singleElement()
                .satisfies(
                        alarm -> assertThat(alarm.finding().channels()).first().isEqualTo("flow_3_4"));
    }

    @Test
    void aDriftThatCleanSamplesExceedIsRefused() {
        assertThatThrownBy(() -> calibrate("rao-cusum", "drift", "6"))
                .hasMessageContaining("drift: must be at least 6.173");
        assertThat(MESH.build("rao-cusum", "drift", "6").refuse(MESH.model.names()))
                .contains("clean samples add 6");
    }

    @Test
    void anAttackOnACriticalMeterHasNoDelay() {
        assertThatThrownBy(() -> calibrate("rao-cusum", "meters", "flows", "attack-meter", "flow_1_99"))
                .hasMessageContaining("'flow_1_99' is critical");
    }

    @ParameterizedTest
    @ValueSource(strings = {"rao-cusum", "meter-cusum", "auto"})
    void rarerFalseAlarmsCostDelay(String detector) {
        List<TradeOff.Point> points = Objects.requireNonNull(Mesh.type(detector).calibrator())
                .tradeOff(Settings.of("residuals", "4"), Resources.NONE)
                .curves()
                .get(0)
                .points();
        assertThat(points).extracting(TradeOff.Point::threshold).isSorted().hasSize(9);
        assertThat(points.get(8).y()).isGreaterThan(1.3 * points.get(0).y());
    }
}
