package dev.tocsin.detectors.water.physical;

import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.Evidence;
import dev.tocsin.detectors.Finding;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Severity;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.Verdict;
import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.PagedDoubles;
import dev.tocsin.detectors.state.Pages;
import dev.tocsin.detectors.water.Matrix;
import dev.tocsin.detectors.water.PeriodResampler;
import dev.tocsin.detectors.water.SensorReader;
import dev.tocsin.detectors.water.StateSpace;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Runs a bank of matched filters over a window of readings: equations (20) and (32) of Do, Fillatre and Nikiforov,
 * "Sequential detection of transient changes in stochastic-dynamical systems". A gap or a missing reading starts the
 * window again.
 *
 * <p>State: the cadence, the ring's head and fill, and in pages a ring of samples with the channels side by side.
 */
final class ParityDetector implements Detector {
    private final ParityModel model;
    private final StateSpace system;
    private final int width;
    private final SensorReader channels;
    private final PeriodResampler cadence;
    private final PagedDoubles ring;
    private int head;
    private int filled;

    private final double[] readings;
    private final double[] window;
    private int nearest;
    private double nearestValue;
    private boolean alarmed;

    ParityDetector(ParityModel model, Pages pages) {
        this.model = model;
        this.system = model.plant.system();
        this.width = model.channels.size();
        this.channels = new SensorReader(model.sensors);
        this.cadence = new PeriodResampler(system.period());
        this.ring = pages.doubles(model.window * width);
        this.readings = new double[width];
        this.window = new double[ring.length()];
    }

    @Override
    public Verdict observe(Sample sample) {
        PeriodResampler.Step step = cadence.advance(sample.timeMicros());
        if (step == PeriodResampler.Step.EARLY) {
            return Verdict.LEARNING;
        }
        if (channels.read(sample, readings) < width) {
            filled = 0;
            return Verdict.LEARNING;
        }
        filled = step == PeriodResampler.Step.RESTART ? 1 : Math.min(filled + 1, model.window);
        for (int i = 0; i < width; i++) {
            ring.set(head * width + i, readings[i]);
        }
        head = (head + 1) % model.window;
        if (filled < model.window) {
            return Verdict.LEARNING;
        }
        for (int i = 0, at = head * width; i < window.length; i++, at = at + 1 == window.length ? 0 : at + 1) {
            window[i] = ring.get(at);
        }
        double best = Double.NEGATIVE_INFINITY;
        for (int i = 0; i < model.thresholds.length; i++) {
            MatchedFilter filter = model.filters.get(i);
            double value = filter.apply(window);
            // The sign comes from the numbers that an alert shows; the size compares filters of different strength.
            double excess = (value - model.rule.offset(filter) - model.thresholds[i]) / filter.sigma;
            if (excess > best) {
                best = excess;
                nearest = i;
                nearestValue = value;
            }
        }
        alarmed = best >= 0;
        return alarmed ? Verdict.ALARM : Verdict.NORMAL;
    }

    @Override
    public Evidence evidence() {
        MatchedFilter match = match();
        int sensor = implicated(match).get(0);
        double expected = expected(match, sensor);
        return new Evidence(
                nearestValue - model.rule.offset(model.filters.get(nearest)),
                model.thresholds[nearest],
                readings[sensor],
                expected,
                expected - margin(sensor),
                expected + margin(sensor));
    }

    @Override
    public void expectations(double[] expected, double[] margin) {
        MatchedFilter match = match();
        for (int sensor = 0; sensor < system.sensors().size(); sensor++) {
            expected[channels.position(sensor)] = expected(match, sensor);
            margin[channels.position(sensor)] = margin(sensor);
        }
    }

    @Override
    public Severity severity() {
        return Severity.ofSigmas(nearestValue / model.filters.get(nearest).sigma);
    }

    @Override
    public Finding finding() {
        MatchedFilter match = match();
        List<Integer> sensors = implicated(match);
        int sensor = sensors.get(0);
        String name = model.channels.get(sensor);
        String unit = Text.printable((" " + model.plant.units().getOrDefault(name, "")).stripTrailing());
        double seconds = match.age * Micros.toSeconds(Micros.of(system.period()));
        return new Finding(
                "known-attack",
                cadence.periodsAgo(match.age - 1),
                sensors.stream().map(model.channels::get).toList(),
                "The last " + Text.seconds(seconds) + " match the attack " + Text.quote(match.attack.name()) + " at "
                        + Text.number(Math.rint(100 * size(match))) + "% of its modelled size: " + Text.quote(name)
                        + " reads " + Text.number(readings[sensor]) + unit + " where the model expects "
                        + Text.number(expected(match, sensor)) + unit + ".");
    }

    /**
     * At an alarm, the attack and age whose shape fits best, which need not be those that crossed first. Of two attacks
     * with one shape, the one nearer in size is taken.
     */
    private MatchedFilter match() {
        MatchedFilter best = model.filters.get(nearest);
        if (!alarmed) {
            return best;
        }
        double bestFit = nearestValue / best.sigma;
        for (MatchedFilter filter : model.candidates) {
            double fit = filter.apply(window) / filter.sigma;
            boolean tied = Math.abs(fit - bestFit) <= 1e-6 * Math.abs(bestFit);
            if (tied ? Math.abs(fit - filter.sigma) < Math.abs(fit - best.sigma) : fit > bestFit) {
                best = filter;
                bestFit = fit;
            }
        }
        return best;
    }

    /** The least-squares size of an attack, as a share of its profile. */
    private double size(MatchedFilter filter) {
        return filter.apply(window) / (filter.sigma * filter.sigma);
    }

    /** The sensors that an attack moves, most first, then those that it falsifies into looking normal. */
    private List<Integer> implicated(MatchedFilter filter) {
        double[] energy = new double[system.sensors().size()];
        for (int i = 0; i < filter.signature.length; i++) {
            int sensor = i % energy.length;
            energy[sensor] +=
                    filter.signature[i] * filter.signature[i] / system.r().get(sensor, sensor);
        }
        Matrix falsified = filter.attack.onSensors();
        return IntStream.range(0, energy.length)
                .filter(sensor -> energy[sensor] > 1e-12 * filter.sigma * filter.sigma
                        || IntStream.range(0, falsified.columns()).anyMatch(j -> falsified.get(sensor, j) != 0))
                .boxed()
                .sorted(Comparator.comparingDouble(sensor -> -energy[sensor]))
                .toList();
    }

    /** What a sensor would read now with no attack, from the state that best explains the window. */
    private double expected(MatchedFilter filter, int sensor) {
        int sensors = system.sensors().size();
        double size = alarmed ? size(filter) : 0;
        double[] rest = new double[filter.signature.length];
        double[] state = new double[system.states()];
        for (int t = 0, at = window.length - filter.attack.length() * width; at < window.length; t++, at += width) {
            double[] forced = system.step(state, Arrays.copyOfRange(window, at + sensors, at + width));
            for (int i = 0; i < sensors; i++) {
                rest[t * sensors + i] = window[at + i] - forced[i] - size * filter.signature[t * sensors + i];
            }
        }
        return readings[sensor]
                - size * filter.signature[rest.length - sensors + sensor]
                - filter.space.newestResidual(rest, sensor);
    }

    private double margin(int sensor) {
        return 3 * Math.sqrt(system.r().get(sensor, sensor));
    }

    @Override
    public void transfer(Fields fields) {
        cadence.transfer(fields);
        head = fields.of(head);
        filled = fields.of(filled);
    }
}
