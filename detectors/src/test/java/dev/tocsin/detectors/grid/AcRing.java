package dev.tocsin.detectors.grid;

import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.grid.ac.AcPowerFlow;
import dev.tocsin.detectors.grid.residual.AcCase;
import dev.tocsin.detectors.grid.residual.MeterModel;
import dev.tocsin.detectors.grid.residual.Network;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Five buses in a ring with a chord, whose readings obey AC physics at impedances a little off the case's. */
public final class AcRing {
    private static final int[][] ENDS = {{1, 2}, {2, 3}, {3, 4}, {4, 5}, {1, 5}, {2, 4}};
    private static final double[] LOADS = {0, 40, 90, 70, 60};
    private static final int CHORD = 5;

    private static final Network NETWORK = new Network(
            IntStream.range(0, LOADS.length)
                    .mapToObj(bus -> new Network.Bus(bus + 1, bus == 0, 0, LOADS[bus]))
                    .toList(),
            IntStream.range(0, ENDS.length)
                    .mapToObj(line -> new Network.Branch(ENDS[line][0], ENDS[line][1], 100 / reactance(line), 0))
                    .toList(),
            ac(0));

    public static final MeterModel MODEL = NETWORK.meters();

    private AcRing() {}

    private static double reactance(int line) {
        return 0.05 + 0.01 * line;
    }

    private static AcCase ac(double error) {
        return new AcCase(
                100,
                IntStream.range(0, LOADS.length)
                        .mapToObj(bus -> new AcCase.Node(bus == 0 ? 1.05 : 0, 1, 0, 0, LOADS[bus] / 5, 0, 0))
                        .toList(),
                IntStream.range(0, ENDS.length)
                        .mapToObj(line -> {
                            double x = reactance(line) * (1 + (line % 2 == 0 ? error : -error));
                            return new AcCase.Impedance(x / 4, x, 0.02, 1);
                        })
                        .toList());
    }

    /** Readings a minute with 1% of noise, and 8 MW too much on flow_2_3 or the line from 2 to 4 open where asked. */
    public static List<Sample> readings(int count, IntPredicate biased, IntPredicate open) {
        AcPowerFlow whole = new AcPowerFlow(NETWORK, ac(0.02));
        AcPowerFlow opened = new AcPowerFlow(NETWORK.without(CHORD), ac(0.02));
        Random random = new Random(1);
        List<Sample> samples = new ArrayList<>();
        for (int n = 0; n < count; n++) {
            double[] loads = new double[LOADS.length];
            double phase = 2 * Math.PI * n / 1440;
            Arrays.setAll(loads, bus -> 0.9 + 0.15 * StrictMath.sin(phase) + 0.03 * StrictMath.sin((3 + bus) * phase));
            AcPowerFlow flow = open.test(n) ? opened : whole;
            if (!flow.solve(loads, loads)) {
                throw new IllegalStateException("no power flow at sample " + n);
            }
            double[] values = new double[MODEL.names().size()];
            Arrays.setAll(
                    values,
                    meter ->
                            flow.reading(meter) + (0.1 + 0.01 * Math.abs(flow.reading(meter))) * random.nextGaussian());
            values[1] += biased.test(n) ? 8 : 0;
            samples.add(new Sample().set(60L * n * Micros.SECOND, MODEL.names(), values));
        }
        return samples;
    }
}
