package dev.tocsin.traces.grid;

import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.grid.ac.AcPowerFlow;
import dev.tocsin.detectors.grid.residual.AcCase;
import dev.tocsin.detectors.grid.residual.MeterModel;
import dev.tocsin.detectors.grid.residual.Network;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.random.RandomGenerator;

/** What perfect meters would read. One serves any number of grids on one thread. Generators follow the mean load. */
@FunctionalInterface
interface TrueReadings {
    /** With an explicit H, each state is sized to give about this reading. */
    double TYPICAL_MW = 100;

    /**
     * Sets each meter's MW, less what the case's phase shifts add to it in the DC model.
     *
     * @param factors each bus's load as a share of the case's; with an explicit H, each state's
     */
    void at(double[] factors, double[] mw);

    static TrueReadings ofMatrix(MeterModel model) {
        double[] sizes = new double[model.states()];
        Arrays.setAll(sizes, state -> {
            double largest =
                    Arrays.stream(column(model, state)).map(Math::abs).max().orElse(0);
            return largest == 0 ? 0 : TYPICAL_MW / largest;
        });
        return (factors, mw) -> {
            double[] state = IntStream.range(0, sizes.length)
                    .mapToDouble(i -> sizes[i] * factors[i])
                    .toArray();
            Arrays.setAll(mw, meter -> model.response(meter, state));
        };
    }

    /** The DC power flow of {@code actual}, which is {@code network} or has a branch less. */
    static TrueReadings ofDc(Network network, Network actual) {
        MeterModel stated = network.meters();
        MeterModel meters = actual.meters();
        List<Network.Bus> buses = actual.buses();
        UnaryOperator<double[]> powerFlow = actual.powerFlow();
        return (factors, mw) -> {
            double common = mean(factors);
            double[] state = powerFlow.apply(IntStream.range(0, factors.length)
                    .mapToDouble(bus -> buses.get(bus).generationMw() * common
                            - buses.get(bus).loadMw() * factors[bus])
                    .toArray());
            Arrays.setAll(
                    mw, meter -> meters.response(meter, state) + (meters.offsetMw(meter) - stated.offsetMw(meter)));
        };
    }

    /** The same for the AC power flow, with these true impedances. */
    static TrueReadings ofAc(Network network, Network actual, AcCase truth) {
        MeterModel stated = network.meters();
        AcPowerFlow powerFlow = new AcPowerFlow(actual, truth);
        return (factors, mw) -> {
            double[] outputs = new double[factors.length];
            Arrays.fill(outputs, mean(factors));
            if (!powerFlow.solve(factors, outputs)) {
                throw new InputException("the AC power flow has no solution at " + Math.round(100 * mean(factors))
                        + "% of the case's load" + (actual.equals(network) ? "" : " with that line open")
                        + "; lower the setting load, or simulate dc physics");
            }
            Arrays.setAll(mw, meter -> powerFlow.reading(meter) - stated.offsetMw(meter));
        };
    }

    /** A case in which each impedance is off by a normal share, of this standard deviation. */
    static AcCase withErrors(AcCase ac, double deviation, RandomGenerator random) {
        return new AcCase(
                ac.baseMva(),
                ac.buses(),
                ac.branches().stream()
                        .map(line -> {
                            double factor = StrictMath.exp(deviation * random.nextGaussian());
                            return new AcCase.Impedance(
                                    factor * line.resistance(), factor * line.reactance(), line.charging(), line.tap());
                        })
                        .toList());
    }

    /** One column of H. */
    static double[] column(MeterModel model, int state) {
        double[] unit = new double[model.states()];
        unit[state] = 1;
        return IntStream.range(0, model.names().size())
                .mapToDouble(meter -> model.response(meter, unit))
                .toArray();
    }

    private static double mean(double[] factors) {
        return Arrays.stream(factors).average().orElse(1);
    }
}
