package dev.tocsin.detectors.grid;

import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.DetectorType;
import dev.tocsin.detectors.Evidence;
import dev.tocsin.detectors.Finding;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Model;
import dev.tocsin.detectors.Plant;
import dev.tocsin.detectors.Resources;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Verdict;
import dev.tocsin.detectors.grid.residual.MeterModel;
import dev.tocsin.detectors.grid.residual.Network;
import dev.tocsin.detectors.grid.residual.ResidualCovariance;
import dev.tocsin.detectors.grid.residual.ResidualSpace;
import dev.tocsin.detectors.series.Catalog;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.state.Pages;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/** A square grid of buses with seeded readings, for tests. */
final class Mesh {
    /** The MW added to a meter in a sample. */
    @FunctionalInterface
    interface Errors {
        double on(int sample, String meter, Random random);
    }

    /** An alarm, or the first of a burst. */
    record Alarm(int sample, Finding finding, Evidence evidence) {}

    static final Errors NORMAL = (sample, meter, random) -> random.nextGaussian();

    final MeterModel model;
    final ResidualSpace space;

    /** A mesh with this many buses a side, one phase shifter, and a spur to bus 99. */
    Mesh(int side) {
        List<Network.Bus> buses = new ArrayList<>();
        List<Network.Branch> branches = new ArrayList<>();
        for (int bus = 1; bus <= side * side; bus++) {
            buses.add(new Network.Bus(bus, bus == 1, 0, 0));
            if (bus % side != 0) {
                branches.add(new Network.Branch(bus, bus + 1, 800 + 130 * (bus % 5), bus == 1 ? 0.03 : 0));
            }
            if (bus + side <= side * side) {
                branches.add(new Network.Branch(bus, bus + side, 1500 - 170 * (bus % 4), 0));
            }
        }
        buses.add(new Network.Bus(99, false, 0, 0));
        branches.add(new Network.Branch(1, 99, 1000, 0));
        model = new Network(buses, branches).meters();
        space = model.space(model.matching("*"));
    }

    static Errors bias(String attacked, double mw, int from, int until) {
        return (sample, meter, random) ->
                random.nextGaussian() + (meter.equals(attacked) && sample >= from && sample < until ? mw : 0);
    }

    static DetectorType type(String detector) {
        return Catalog.find(Kind.GRID, detector);
    }

    static Model build(String detector, Plant plant, String... settings) {
        return type(detector).factory().build(Settings.of(settings).with("model", "given"), (kind, location) -> plant);
    }

    Model build(String detector, String... settings) {
        return build(detector, model, settings);
    }

    static Model withoutModel(String detector, String... settings) {
        return type(detector).factory().build(Settings.of(settings), Resources.NONE);
    }

    /** Readings of every meter, one a second, under a state that jumps about. */
    List<Sample> readings(int count, long seed, Errors errors) {
        Random random = new Random(seed);
        double[] state = new double[model.states()];
        List<Sample> samples = new ArrayList<>();
        for (int n = 0; n < count; n++) {
            Arrays.setAll(state, i -> 0.05 * random.nextGaussian());
            double[] values = new double[model.names().size()];
            for (int meter = 0; meter < values.length; meter++) {
                values[meter] = model.response(meter, state)
                        + model.offsetMw(meter)
                        + errors.on(n, model.names().names().get(meter), random);
            }
            samples.add(new Sample().set(n * Micros.SECOND, model.names(), values));
        }
        return samples;
    }

    /** What a state estimator leaves of the same readings. */
    List<Sample> residuals(int count, long seed, Errors errors) {
        return readings(count, seed, errors).stream()
                .map(sample -> {
                    double[] values = values(sample);
                    Arrays.setAll(values, meter -> values[meter] - model.offsetMw(meter));
                    double[] residuals = new double[values.length];
                    space.weigh(values, residuals, new double[values.length]);
                    return new Sample().set(sample.timeMicros(), sample.channels(), residuals);
                })
                .toList();
    }

    ResidualCovariance fitted(int count, long seed) {
        return ResidualCovariance.learn(
                model.names().names(),
                residuals(count, seed, NORMAL).stream().map(Mesh::values).toList());
    }

    static double[] values(Sample sample) {
        return IntStream.range(0, sample.size()).mapToDouble(sample::value).toArray();
    }

    /** The alarms that come while the series is settled, as those that open an incident do. */
    static List<Alarm> openings(Model model, List<Sample> samples) {
        Detector detector = model.newDetector(new Pages(), 1);
        List<Alarm> alarms = new ArrayList<>();
        boolean open = false;
        for (int n = 0; n < samples.size(); n++) {
            Verdict verdict = detector.observe(samples.get(n));
            if (verdict == Verdict.ALARM && !open) {
                alarms.add(new Alarm(n, detector.finding(), detector.evidence()));
            }
            open = verdict == Verdict.ALARM || (open && verdict != Verdict.NORMAL);
        }
        return alarms;
    }

    static long alarms(Model model, List<Sample> samples) {
        Detector detector = model.newDetector(new Pages(), 1);
        return samples.stream()
                .filter(sample -> detector.observe(sample) == Verdict.ALARM)
                .count();
    }
}
