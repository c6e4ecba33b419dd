package dev.tocsin.detectors.grid.ac;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tocsin.detectors.grid.residual.AcCase;
import dev.tocsin.detectors.grid.residual.Network;
import java.util.List;
import org.junit.jupiter.api.Test;

class AcPowerFlowTest {
    private static final double R = 0.04;
    private static final double X = 0.2;

    private static final AcCase AC = new AcCase(
            100,
            List.of(new AcCase.Node(1, 1, 0, 0, 0, 0, 0), new AcCase.Node(0, 1, 0, 0, 30, 0, 0)),
            List.of(new AcCase.Impedance(R, X, 0, 1)));
    private static final Network LINE = new Network(
            List.of(new Network.Bus(1, true, 0, 0), new Network.Bus(2, false, 0, 80)),
            List.of(new Network.Branch(1, 2, 100 / X, 0)),
            AC);

    /** The far voltage of one line solves V⁴ − (1 − 2(rP + xQ)) V² + |z|²|S|² = 0, and the loss is r|S|²/V². */
    @Test
    void oneLineHasItsClosedForm() {
        AcPowerFlow flow = new AcPowerFlow(LINE, AC);
        assertThat(flow.solve(new double[] {1, 1}, new double[] {1, 1})).isTrue();
        double apparent = 0.8 * 0.8 + 0.3 * 0.3;
        double half = 0.5 - (R * 0.8 + X * 0.3);
        double square = half + Math.sqrt(half * half - (R * R + X * X) * apparent);
        assertThat(flow.voltage(1)).isCloseTo(Math.sqrt(square), within(1e-6));
        assertThat(flow.reading(0)).isCloseTo(80 + 100 * R * apparent / square, within(1e-4));
        assertThat(flow.reading(LINE.injectionMeter(1))).isCloseTo(-80, within(1e-4));
    }

    @Test
    void aLoadBeyondWhatTheLineCanCarryHasNoSolution() {
        assertThat(new AcPowerFlow(LINE, AC).solve(new double[] {5, 5}, new double[] {1, 1}))
                .isFalse();
    }
}
