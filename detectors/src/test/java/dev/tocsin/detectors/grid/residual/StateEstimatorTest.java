package dev.tocsin.detectors.grid.residual;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tocsin.detectors.Channels;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.state.Pages;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.junit.jupiter.api.Test;

class StateEstimatorTest {
    /** A random grid with islands, parallel and dead branches, negative reactances, phase shifts and unlike meters. */
    private static MeterModel grid(Random random) {
        int count = 2 + random.nextInt(10);
        List<Network.Bus> buses = IntStream.range(0, count)
                .mapToObj(i -> new Network.Bus(10L * i + 3, i == 1, 0, 0))
                .toList();
        List<Network.Branch> branches = IntStream.range(0, 1 + random.nextInt(2 * count))
                .mapToObj(i -> new Network.Branch(
                        buses.get(random.nextInt(count)).number(),
                        buses.get(random.nextInt(count)).number(),
                        (random.nextInt(10) == 0 ? 0 : random.nextInt(10) == 0 ? -1 : 1)
                                * (300 + 1000 * random.nextDouble()),
                        random.nextInt(5) == 0 ? 0.1 : 0))
                .toList();
        MeterModel model = new Network(buses, branches).meters();
        for (String name : model.names().names()) {
            model = model.withNoise(name, 0.3 + 2 * random.nextDouble());
        }
        return model;
    }

    /** I − A A⁺ for the weighted rows of these meters, by a dense singular value decomposition. */
    private static RealMatrix projection(MeterModel model, int[] meters) {
        RealMatrix weighted = MatrixUtils.createRealMatrix(meters.length, Math.max(1, model.states()));
        for (int state = 0; state < model.states(); state++) {
            double[] unit = new double[model.states()];
            unit[state] = 1;
            for (int i = 0; i < meters.length; i++) {
                weighted.setEntry(i, state, model.response(meters[i], unit) / model.noiseMw(meters[i]));
            }
        }
        SingularValueDecomposition svd = new SingularValueDecomposition(weighted);
        RealMatrix projection = MatrixUtils.createRealIdentityMatrix(meters.length);
        for (int i = 0; i < svd.getSingularValues().length; i++) {
            RealVector direction = svd.getU().getColumnVector(i);
            projection = svd.getSingularValues()[i] > 1e-6
                    ? projection.subtract(direction.outerProduct(direction))
                    : projection;
        }
        return projection;
    }

    @Test
    void agreesWithDenseAlgebraForAnyMetersAndGaps() {
        for (int seed = 0; seed < 300; seed++) {
            Random random = new Random(seed * 7919L);
            MeterModel model = grid(random);
            BitSet set = new BitSet();
            IntStream.range(0, model.names().size())
                    .filter(meter -> meter == 0 || random.nextInt(4) > 0)
                    .forEach(set::set);
            int[] present = set.stream()
                    .filter(meter -> meter == 0 || random.nextInt(6) > 0)
                    .toArray();
            double[] state = random.doubles(model.states(), -1, 1).toArray();
            Residuals residuals = Residuals.empty(model.names().size());
            RealVector errors = new ArrayRealVector(present.length);
            for (int i = 0; i < present.length; i++) {
                errors.setEntry(i, random.nextGaussian());
                residuals.readings[present[i]] = model.response(present[i], state)
                        + model.offsetMw(present[i])
                        + errors.getEntry(i) * model.noiseMw(present[i]);
            }

            model.space(set).measure(residuals);

            RealMatrix projection = projection(model, present);
            RealVector expected = projection.operate(errors);
            assertThat(residuals.degrees).as("seed %d", seed).isEqualTo(Math.round(projection.getTrace()));
            assertThat(residuals.sumOfSquares)
                    .as("seed %d", seed)
                    .isCloseTo(expected.dotProduct(expected), within(1e-6));
            for (int i = 0; i < present.length; i++) {
                assertThat(residuals.weights[present[i]])
                        .as("seed %d", seed)
                        .isCloseTo(projection.getEntry(i, i), within(1e-7));
                assertThat(residuals.normalised[present[i]] * Math.sqrt(residuals.weights[present[i]]))
                        .as("seed %d", seed)
                        .isCloseTo(expected.getEntry(i), within(1e-4));
            }
        }
    }

    @Test
    void newWeightsGiveWhatANewFactorisationWould() {
        for (int seed = 0; seed < 100; seed++) {
            Random random = new Random(seed * 7919L);
            MeterModel model = grid(random);
            double[] noise = random.doubles(model.names().size(), 0.05, 20).toArray();
            StateEstimator reweighted = new StateEstimator(model, model.matching("*")).reweighted(noise);
            RealMatrix projection = projection(model.withNoise(meter -> noise[meter]), reweighted.meters());
            for (int meter : reweighted.meters()) {
                assertThat(reweighted.redundancy(meter))
                        .as("seed %d", seed)
                        .isCloseTo(projection.getEntry(meter, meter), within(1e-7));
            }
        }
    }

    @Test
    void faultsThatAreSetAsideAreMeasuredAndFlowsNeedNoMeter() {
        MeterModel model = triangleWithSpur();
        Fault line = model.network().orElseThrow().faultOn(2);
        BitSet set = model.matching("*");
        set.clear(1);
        StateEstimator estimator = new StateEstimator(model, set);
        double[] state = {1e-8, -2, -3};
        Residuals residuals = Residuals.empty(8);
        set.stream().forEach(meter -> residuals.readings[meter] = model.response(meter, state));
        residuals.setAside = List.of(line, Fault.ofMeter(7));
        line.addTo(residuals.readings, -15);
        residuals.readings[7] += 4;

        estimator.measure(residuals);
        estimator.flows(residuals, residuals.flows);

        assertThat(residuals.degrees).isEqualTo(2);
        assertThat(residuals.sumOfSquares).isCloseTo(0, within(1e-9));
        assertThat(new double[] {residuals.faultMw[0], residuals.faultMw[1]})
                .containsExactly(new double[] {-15, 4}, within(1e-6));
        assertThat(residuals.flows[1]).isCloseTo(model.response(1, state), within(1e-4));
        assertThat(residuals.flows[2]).isCloseTo(model.response(2, state) - 15, within(1e-4));
    }

    private static MeterModel triangleWithSpur() {
        return new Network(
                        LongStream.rangeClosed(1, 4)
                                .mapToObj(bus -> new Network.Bus(bus, false, 0, 0))
                                .toList(),
                        List.of(
                                new Network.Branch(1, 2, 1e9, 0),
                                new Network.Branch(2, 3, 10, 0),
                                new Network.Branch(1, 3, 20, 0),
                                new Network.Branch(3, 4, 5, 0)))
                .meters();
    }

    @Test
    void reportsCriticalMetersAndSetsThatCannotBeChecked() {
        MeterModel model = triangleWithSpur();
        assertThat(Coverage.of(model, model.space(model.matching("*")))).isEqualTo(new Coverage(8, 5, 0, List.of()));
        assertThat(Coverage.of(model, model.space(model.matching("flow_*"))).critical())
                .contains("flow_3_4")
                .doesNotContain("flow_2_3");
        assertThat(ResidualSource.of(model).notes(Channels.of(List.of("flow_1_2", "flow_3_4"))))
                .singleElement()
                .asString()
                .contains("cannot be checked");
    }

    @Test
    void anUnknownMeterIsRefusedByName() {
        assertThat(ResidualSource.of(triangleWithSpur()).refuse(Channels.of(List.of("flow_1_2", "flow_3_5"))))
                .contains("no meter 'flow_3_5'", "the nearest name is 'flow_3_4'");
    }

    @Test
    void aMeterThatFallsSilentLeavesTheSetAndReturnsWithItsNextReading() {
        MeterModel model = triangleWithSpur();
        ResidualSource.Reader reader = ResidualSource.of(model).newReader(new Pages());
        Sample all = new Sample().set(0, model.names(), new double[8]);
        Sample fewer = new Sample().set(0, Channels.of(model.names().names().subList(0, 7)), new double[7]);
        reader.read(all);
        assertThat(Objects.requireNonNull(reader.read(fewer)).degrees).isEqualTo(4);
        assertThat(reader.space().meters()).hasSize(8);
        IntStream.range(0, 256).forEach(n -> reader.read(fewer));
        assertThat(reader.space().meters()).hasSize(7);
        assertThat(Objects.requireNonNull(reader.read(all)).degrees).isEqualTo(5);
    }
}
