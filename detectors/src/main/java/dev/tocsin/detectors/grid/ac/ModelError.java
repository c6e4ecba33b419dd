package dev.tocsin.detectors.grid.ac;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.grid.residual.ActiveMeterSet;
import dev.tocsin.detectors.grid.residual.Fault;
import dev.tocsin.detectors.grid.residual.Residuals;
import dev.tocsin.detectors.grid.residual.StateEstimator;
import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.PagedFloats;
import dev.tocsin.detectors.state.Pages;
import java.util.Arrays;

/**
 * One series' residuals under the {@link AcEquations}, less what it has learned of their error: each meter's slow level
 * and {@link LoadRegression parabola in the load}, and the {@link BranchGains}. A meter that is set aside has no
 * residual, so nothing is learned from it.
 *
 * <p>What cannot be learned becomes each meter's {@link Residuals#slack}. That is the slow error which the meter has
 * shown, and the doubt about nearby branches, which is large at a load or a pattern of flows that is new.
 */
@Internal
public final class ModelError {
    /** The level follows over two hours, and over no fewer samples than average the noise away. */
    private static final double LEVEL_SECONDS = 7200;

    private static final double LEAST_LEVEL_SAMPLES = 30;
    /** Beyond this many, a float would not register a sample. */
    private static final double MOST_LEVEL_SAMPLES = 20_000;

    /** All else is remembered this many times as long as the level: three days. */
    private static final double MEMORY = 36;

    /** The share of a flow by which the equations may be off across the case's whole range of load. */
    private static final double RAW_ERROR = 0.1;
    /** Slow error is what a residual shares with its mean over so many samples before. */
    private static final double SLOW_SAMPLES = 16;

    private static final double SLOW_DEVIATIONS = 2.5;
    /** An error that jumped at a switching is not yet learned: it varies by these shares, the second for a unit of load. */
    private static final double JUMP_BY_ITSELF = 0.05;

    private static final double JUMP_BY_LOAD = 3;

    /** A residual beyond this many standard deviations may have misled the estimate; so many are left out at most. */
    private static final double GROSS_SIGMAS = 50;

    private static final int MOST_GROSS = 6;

    private static final int SAMPLES_PER_AUDIT = 8;
    /** An audit needs the noise level. */
    private static final int FIRST_AUDIT = 32;

    private static final int ABSORBED = LoadRegression.WIDTH;
    private static final int RECENT = ABSORBED + 1;
    private static final int SLOW_VARIANCE = RECENT + 1;
    private static final int SEEN = SLOW_VARIANCE + 1;
    private static final int JUMP = SEEN + 1;
    private static final int WIDTH = JUMP + 1;

    private final AcModel model;
    private final LoadRegression regression = new LoadRegression();
    private final BranchGains gains;
    private final PagedFloats cells;

    private long samples;
    /** The samples since the levels were last set, as they are for a new meter or a switching. */
    private long levelled;

    private double unitMw;
    /** The variance of the residuals over that of their weights. */
    private double variance;

    public ModelError(AcModel model, Pages pages) {
        this.model = model;
        gains = new BranchGains(model.network, regression, pages);
        cells = pages.floats(model.meters.names().size() * WIDTH);
    }

    /** Whether the sample just measured can only set the levels, because they are not known for all of its meters. */
    public boolean isLevelling() {
        return levelled == 0;
    }

    /** Has the next sample set the levels anew, because a switching moves the voltages, even far away. */
    public void relevel() {
        levelled = 0;
    }

    /** Turns a sample's readings into residuals, with their slack. */
    public void measure(StateEstimator estimator, Residuals residuals) {
        AcModel.Room room = model.room();
        correct(estimator, residuals, room);
        if (!isLevelling()) {
            disbelieveGrossErrors(estimator, residuals, room);
            allowForDoubt(estimator, residuals, room);
        }
    }

    /**
     * A gross error passes for a new operating point, whose slack would excuse it. So the corrections and the room are
     * taken from an estimate without the meters that stand out.
     */
    private void disbelieveGrossErrors(StateEstimator estimator, Residuals residuals, AcModel.Room room) {
        int loudest = grossestMeter(estimator, residuals);
        if (loudest == Fault.NONE) {
            return;
        }
        Residuals rest = residuals;
        for (int left = MOST_GROSS; left > 0 && loudest != Fault.NONE; left--) {
            rest = rest.alsoWithout(Fault.ofMeter(loudest));
            correct(estimator, rest, room);
            loudest = grossestMeter(estimator, rest);
        }
        System.arraycopy(rest.corrections, 0, residuals.corrections, 0, room.flows.length);
        estimator.measure(residuals);
    }

    private int grossestMeter(StateEstimator estimator, Residuals residuals) {
        int grossest = Fault.NONE;
        double largest = GROSS_SIGMAS * Math.sqrt(variance);
        for (int meter : estimator.meters()) {
            if (Math.abs(residuals.normalised[meter]) > largest) {
                largest = Math.abs(residuals.normalised[meter]);
                grossest = meter;
            }
        }
        boolean hasRoom = residuals.degrees > 1 && residuals.setAside.size() < Residuals.MOST_FAULTS;
        return hasRoom && variance > 0 ? grossest : Fault.NONE;
    }

    private void correct(StateEstimator estimator, Residuals residuals, AcModel.Room room) {
        Arrays.fill(residuals.corrections, 0, room.flows.length, 0);
        estimator.fit(residuals);
        model.equations().correct(estimator, residuals, room.flows);
        regression.prepare(load(room));
        gains.predict(room);
        for (int meter : estimator.meters()) {
            residuals.corrections[meter] += regression.predict(cells, meter * WIDTH) + room.byGains[meter];
            if (cells.get(meter * WIDTH + SEEN) == 0 && !Double.isNaN(residuals.readings[meter])) {
                levelled = 0;
            }
        }
        estimator.measure(residuals);
    }

    /** The power that passes through the grid, which no switching changes, in units of the case's. */
    private double load(AcModel.Room room) {
        Arrays.fill(room.byGains, 0);
        for (int branch = 0; branch < room.surprises.length; branch++) {
            model.network.faultOn(branch).addTo(room.byGains, room.flows[branch]);
        }
        double mw = 0;
        for (int meter = room.surprises.length; meter < room.byGains.length; meter++) {
            mw += Math.abs(room.byGains[meter]) / 2;
        }
        if (samples == 0) {
            unitMw = Math.max(1e-6, Math.max(mw, model.loadMw));
            regression.startAt(mw / unitMw);
        }
        return Math.min(10, mw / unitMw);
    }

    private void allowForDoubt(StateEstimator estimator, Residuals residuals, AcModel.Room room) {
        int branches = room.surprises.length;
        AcEquations equations = model.equations();
        double novelty = RAW_ERROR * regression.novelty();
        Arrays.fill(room.perBus, 0);
        for (int branch = 0; branch < branches; branch++) {
            Fault fault = model.network.faultOn(branch);
            if (!residuals.isSetAside(fault)) {
                double mw = (gains.doubt(branch) + equations.strain(branch, room.flows[branch]))
                                * Math.abs(room.surprises[branch])
                        + novelty * Math.abs(room.flows[branch]);
                double square = mw * mw * estimator.precision(fault);
                room.perBus[fault.fromMeter() - branches] += square;
                room.perBus[fault.toMeter() - branches] += square;
            }
        }
        double jumpShare = JUMP_BY_ITSELF + JUMP_BY_LOAD * regression.loadOffLevel();
        double levelError = Math.sqrt(1 + 1.0 / levelled);
        for (int meter : estimator.meters()) {
            double square = meter >= branches
                    ? room.perBus[meter - branches]
                    : (room.perBus[model.network.faultOn(meter).fromMeter() - branches]
                                    + room.perBus[model.network.faultOn(meter).toMeter() - branches])
                            / 2;
            double slow = Math.max(0, cells.get(meter * WIDTH + SLOW_VARIANCE));
            double moved = cells.get(meter * WIDTH + JUMP) * jumpShare;
            residuals.slack[meter] =
                    Math.sqrt(square / Fault.TERMS + moved * moved + SLOW_DEVIATIONS * SLOW_DEVIATIONS * slow);
            residuals.rescale(meter, levelError);
        }
    }

    /** Learns from the sample just measured, which raised no alarm. */
    public void learn(StateEstimator estimator, ActiveMeterSet meters, Residuals residuals, double periodSeconds) {
        AcModel.Room room = model.room();
        double span = Math.max(LEAST_LEVEL_SAMPLES, Math.min(MOST_LEVEL_SAMPLES, LEVEL_SECONDS / periodSeconds));
        double gain = 1 / Math.min(span, levelled + 1.0);
        double forgotten = 1 / (MEMORY * span);
        boolean levelling = isLevelling();
        regression.advance(gain, levelling ? 0 : 1 / span, forgotten);
        gains.learnFlows(room);
        samples++;
        levelled++;
        for (int meter : estimator.meters()) {
            int at = meter * WIDTH;
            double mw = residuals.weighed[meter] * estimator.noiseMw(meter);
            regression.learn(cells, at, mw + room.byGains[meter]);
            if (levelling && !Double.isNaN(residuals.readings[meter])) {
                double jump = samples > 1 && residuals.weights[meter] > 0
                        ? Math.abs(residuals.weighed[meter]) / Math.sqrt(residuals.weights[meter])
                        : 0;
                cells.set(at + JUMP, Math.max(cells.get(at + JUMP), jump));
                cells.set(at + SEEN, 1);
            } else if (!levelling && residuals.weights[meter] > 0) {
                double absorbed = levelled > LEAST_LEVEL_SAMPLES ? gain * mw : 0;
                cells.set(at + ABSORBED, cells.get(at + ABSORBED) * (1 - forgotten) + absorbed);
                double sigmas = residuals.weighed[meter] / Math.sqrt(residuals.weights[meter]);
                cells.set(at + JUMP, cells.get(at + JUMP) * (1 - forgotten));
                double recent = cells.get(at + RECENT);
                double slow = cells.get(at + SLOW_VARIANCE);
                cells.set(
                        at + SLOW_VARIANCE,
                        slow + (sigmas * recent - slow) * Math.max(forgotten, 1 / (samples + span)));
                cells.set(at + RECENT, recent + (sigmas - recent) / SLOW_SAMPLES);
            }
        }
        if (!levelling) {
            variance += (residuals.sumOfSquares / residuals.degrees - variance) / Math.min(SLOW_SAMPLES, samples - 1.0);
            gains.learn(room, estimator, residuals, Math.max(1e-12, variance), forgotten);
        }
        if (levelled % SAMPLES_PER_AUDIT == 0 && samples >= FIRST_AUDIT) {
            BalanceAudit.run(this, model, estimator, meters, variance * gain, variance);
        }
    }

    /** How much of an error in this tested meter the level has taken for the model's, in the last days. */
    public double absorbedMw(int meter, Residuals residuals) {
        return cells.get(meter * WIDTH + ABSORBED) / residuals.weights[meter];
    }

    /** Moves a meter's level, because it had followed the meter's error rather than the model's. */
    public void moveLevel(int meter, double mw) {
        cells.set(meter * WIDTH, levelMw(meter) + mw);
        cells.set(meter * WIDTH + ABSORBED, 0);
    }

    double levelMw(int meter) {
        return cells.get(meter * WIDTH);
    }

    /** The size of a branch's flow over the last hours. */
    public double usualFlowMw(int branch) {
        return Math.abs(gains.usualFlowMw(branch));
    }

    /** The larger of a branch's present and usual flows, in size. */
    double recentFlowMw(int branch) {
        return Math.max(Math.abs(model.room().flows[branch]), usualFlowMw(branch));
    }

    /** Takes the residuals as on another scale from now on. */
    public void forgetSlowError() {
        for (int at = 0; at < cells.length(); at += WIDTH) {
            cells.set(at + RECENT, 0);
            cells.set(at + SLOW_VARIANCE, 0);
        }
    }

    public void transfer(Fields fields) {
        regression.transfer(fields);
        samples = fields.of(samples);
        levelled = fields.of(levelled);
        unitMw = fields.of(unitMw);
        variance = fields.of(variance);
    }
}
