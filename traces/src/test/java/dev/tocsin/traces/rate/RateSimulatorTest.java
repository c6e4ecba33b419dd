package dev.tocsin.traces.rate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Resources;
import dev.tocsin.detectors.settings.SettingException;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.traces.Label;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RateSimulatorTest {
    private final Map<String, List<Double>> links = new TreeMap<>();

    private List<Label> simulate(long seed, String flags) {
        links.clear();
        return new RateSimulator()
                .simulate(
                        Settings.of(flags.split(" ")),
                        Resources.NONE,
                        seed,
                        0,
                        (key, sample) -> links.computeIfAbsent(key, k -> new ArrayList<>())
                                .add(sample.value()));
    }

    private double[] rates(String key) {
        return links.getOrDefault(key, List.of()).stream()
                .mapToDouble(Double::doubleValue)
                .toArray();
    }

    @Test
    void theLabelCoversExactlyTheAttackedSamplesOfTheFirstLink() {
        assertThat(simulate(1, "duration 100s keys 2 attack-at 30s attack-for 10s"))
                .containsExactly(new Label("link-1", 30 * Micros.SECOND, 39 * Micros.SECOND));
        double[] attacked = rates("link-1");
        assertThat(IntStream.range(0, 100).filter(i -> attacked[i] > 2000))
                .containsExactlyElementsOf(IntStream.range(30, 40).boxed().toList());
        assertThat(StatUtils.max(rates("link-2"))).isLessThan(1200);
    }

    @Test
    void aLinkDependsOnTheSeedAndNotOnTheOtherLinks() {
        simulate(1, "duration 1m");
        double[] alone = rates("link-1");
        simulate(1, "duration 1m keys 5");
        assertThat(rates("link-1")).isEqualTo(alone).isNotEqualTo(rates("link-2"));
        simulate(2, "duration 1m");
        assertThat(rates("link-1")).isNotEqualTo(alone);
    }

    @ParameterizedTest
    @CsvSource({
        "traffic gaussian dispersion 4, 1000, 4000, 0",
        "traffic poisson mean 2, 2, 2, 0",
        "traffic autocorrelated, 1000, 1000, 0.8",
        "traffic daily, 1000, 126000, 0.99"
    })
    void normalTrafficHasItsStatedShape(String flags, double mean, double variance, double correlation) {
        assertThat(simulate(1, "duration 1d attack none " + flags)).isEmpty();
        double[] rates = rates("link-1");
        double centre = StatUtils.mean(rates);
        double covariance = IntStream.range(1, rates.length)
                .mapToDouble(i -> (rates[i] - centre) * (rates[i - 1] - centre))
                .average()
                .orElseThrow();
        assertThat(centre).isCloseTo(mean, withinPercentage(1));
        assertThat(StatUtils.variance(rates)).isCloseTo(variance, withinPercentage(4));
        assertThat(covariance / StatUtils.variance(rates)).isCloseTo(correlation, within(0.015));
    }

    /** Student's t with three degrees of freedom passes 5√3 with probability 0.00162. */
    @Test
    void heavyTailsReachFiveDeviationsOften() {
        simulate(1, "duration 1d attack none traffic heavy-tailed");
        assertThat(Arrays.stream(rates("link-1"))
                        .filter(rate -> rate > 1000 + 5 * Math.sqrt(1000))
                        .count())
                .isBetween(100L, 180L);
    }

    @ParameterizedTest
    @CsvSource({"outage, 0, 0", "shift, 1031.6, 1031.6", "flood, 3000, 3000"})
    void anAttackMovesTheMeanAndTheVarianceTogether(String attack, double mean, double variance) {
        simulate(1, "duration 3h attack-at 0s attack-for 3h attack " + attack);
        assertThat(StatUtils.mean(rates("link-1"))).isCloseTo(mean, within(2.0));
        assertThat(StatUtils.variance(rates("link-1"))).isCloseTo(variance, withinPercentage(5));
    }

    @Test
    void aFlatLineRepeatsTheLastNormalRate() {
        simulate(1, "duration 20s attack flat-line attack-at 10s attack-for 5s");
        double[] rates = rates("link-1");
        assertThat(Arrays.copyOfRange(rates, 10, 15)).containsOnly(rates[9]);
        assertThat(rates[15]).isNotEqualTo(rates[9]);
    }

    @ParameterizedTest
    @CsvSource({
        "duration 1s interval 1m, the trace would be empty",
        "attack-at 2h, after the last sample",
        "traffic poisson dispersion 2, does not apply to poisson",
        "attack outage attack-mean 5, only to the attacks flood and shift",
        "attack none attack-for 1m, when the attack is none"
    })
    void refusesSettingsThatContradictEachOther(String flags, String problem) {
        assertThatThrownBy(() -> simulate(1, flags))
                .isInstanceOf(SettingException.class)
                .hasMessageContaining(problem);
    }
}
