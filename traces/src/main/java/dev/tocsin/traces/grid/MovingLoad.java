package dev.tocsin.traces.grid;

import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.grid.residual.MeterModel;
import dev.tocsin.detectors.grid.residual.Network;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.random.RandomGenerator;

/**
 * The true state of one simulated grid. Each bus's load follows a daily cycle and wanders around it by itself, and the
 * generators follow the total. With only an explicit H, the states themselves move so.
 */
final class MovingLoad {
    private static final double DAILY_SWING = 0.15;
    private static final double WANDER = 0.05;
    private static final double WANDER_SECONDS = 300;

    /** With an explicit H, each state is sized to give about this reading. */
    private static final double TYPICAL_MW = 100;

    private final UnaryOperator<double[]> stateOfFactors;
    private final RandomGenerator random;
    private final double kept;
    private final double[] wander;

    MovingLoad(MeterModel model, UnaryOperator<double[]> stateOfFactors, double seconds, RandomGenerator random) {
        this.stateOfFactors = stateOfFactors;
        this.random = random;
        kept = StrictMath.exp(-seconds / WANDER_SECONDS);
        wander = new double
                [model.network().map(network -> network.buses().size()).orElse(model.states())];
        Arrays.setAll(wander, i -> random.nextGaussian());
    }

    /** From each load, as a share of its value in the case, to the state. It serves any number of grids on one thread. */
    static UnaryOperator<double[]> solver(MeterModel model) {
        if (model.network().isEmpty()) {
            double[] sizes = new double[model.states()];
            Arrays.setAll(sizes, state -> {
                double largest =
                        Arrays.stream(column(model, state)).map(Math::abs).max().orElse(0);
                return largest == 0 ? 0 : TYPICAL_MW / largest;
            });
            return factors -> IntStream.range(0, sizes.length)
                    .mapToDouble(i -> sizes[i] * factors[i])
                    .toArray();
        }
        List<Network.Bus> buses = model.network().get().buses();
        UnaryOperator<double[]> powerFlow = model.network().get().powerFlow();
        return factors -> {
            double common = Arrays.stream(factors).average().orElse(1);
            return powerFlow.apply(IntStream.range(0, factors.length)
                    .mapToDouble(bus -> buses.get(bus).generationMw() * common
                            - buses.get(bus).loadMw() * factors[bus])
                    .toArray());
        };
    }

    /** One column of H. */
    static double[] column(MeterModel model, int state) {
        double[] unit = new double[model.states()];
        unit[state] = 1;
        return IntStream.range(0, model.names().size())
                .mapToDouble(meter -> model.response(meter, unit))
                .toArray();
    }

    double[] next(long timeMicros) {
        double daily =
                1 - DAILY_SWING * StrictMath.cos(2 * Math.PI * (Micros.toSeconds(timeMicros) / 86_400 - 4 / 24.0));
        Arrays.setAll(wander, i -> kept * wander[i] + Math.sqrt(1 - kept * kept) * random.nextGaussian());
        return stateOfFactors.apply(
                Arrays.stream(wander).map(off -> daily * (1 + WANDER * off)).toArray());
    }
}
