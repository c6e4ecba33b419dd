package dev.tocsin.detectors.baseline;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tocsin.detectors.state.Pages;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class PeaksTest {
    private static final double THEORY = 5;
    private static final int SPAN = 10_000;

    private final Peaks peaks = new Peaks(new Pages().longs(2 * Peaks.KEPT));

    private void add(int tag, float... heights) {
        for (float height : heights) {
            peaks.add(1, height, Peaks.stamp(1000, tag));
        }
    }

    private double threshold(long sample, double budget) {
        return peaks.threshold(1, THEORY, Peaks.stamp(sample, 0), SPAN, budget);
    }

    @Test
    void theoryStandsWhilePeaksAgreeWithIt() {
        add(0, 2, 3.1f, 3.3f, 3.4f);
        assertThat(threshold(SPAN, 1e6)).isEqualTo(THEORY);
    }

    @Test
    void twoFloodsAreAttacksAndTheThirdMakesAHabit() {
        add(0, 50, 60);
        assertThat(threshold(SPAN, SPAN)).isEqualTo(THEORY);
        add(0, 55);
        assertThat(threshold(SPAN, SPAN)).isBetween(55.0, 75.0);
    }

    @Test
    void peaksAreForgottenByAgeAndByTag() {
        add(7, 50, 55, 60);
        add(8, 20, 21, 22);
        peaks.forget(1, 1L << 7);
        assertThat(threshold(SPAN, SPAN)).isBetween(21.0, 30.0);
        assertThat(threshold(2 * SPAN, SPAN)).isEqualTo(THEORY);
        assertThat(peaks.height(0, 0)).isZero();
    }

    @Test
    void anExponentialTailIsPassedAboutAsOftenAsTheBudgetAllows() {
        SplittableRandom random = new SplittableRandom(1);
        double spent = 0;
        for (int round = 0; round < 200; round++) {
            peaks.forget(1, -1);
            for (int i = 0; i < SPAN; i++) {
                add(0, (float) random.nextExponential());
            }
            spent += Math.exp(-threshold(SPAN, 2 * SPAN)) * 2 * SPAN / 200;
        }
        assertThat(spent).isBetween(0.5, 1.5);
    }
}
