package dev.tocsin.detectors.grid.auto;

import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.grid.ac.AcModel;
import dev.tocsin.detectors.grid.ac.ModelError;
import dev.tocsin.detectors.grid.ac.PhysicsTrial;
import dev.tocsin.detectors.grid.detector.ResidualJudge;
import dev.tocsin.detectors.grid.detector.SwitchingTest;
import dev.tocsin.detectors.grid.residual.ActiveMeterSet;
import dev.tocsin.detectors.grid.residual.Fault;
import dev.tocsin.detectors.grid.residual.MeterModel;
import dev.tocsin.detectors.grid.residual.MeterWeights;
import dev.tocsin.detectors.grid.residual.Residuals;
import dev.tocsin.detectors.grid.residual.StateEstimator;
import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.Pages;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One series' state estimate, under the physics and the weights that its readings have shown. */
final class AdaptiveEstimation {
    private final ActiveMeterSet meters;
    private final MeterWeights weights;
    private final NoiseLaw law;
    private final @Nullable PhysicsTrial trial;
    private final @Nullable ModelError error;
    private boolean ac;
    private @Nullable StateEstimator estimator;

    AdaptiveEstimation(MeterModel model, @Nullable AcModel physics, ActiveMeterSet meters, Pages pages) {
        this.meters = meters;
        weights = new MeterWeights(model, pages);
        law = new NoiseLaw(weights);
        trial = physics == null ? null : new PhysicsTrial(physics, pages);
        error = physics == null ? null : new ModelError(physics, pages);
    }

    /** The sample's readings, not yet measured. */
    Residuals gather(Sample sample, List<Fault> setAside) {
        Residuals residuals = meters.gather(sample);
        residuals.setAside = setAside;
        estimator = weights.estimator(meters.space(), residuals);
        return residuals;
    }

    /** The estimator of the sample just gathered. */
    StateEstimator estimator() {
        return Objects.requireNonNull(estimator);
    }

    /** Whether this sample shows the readings to obey the AC equations, which then hold from the next one on. */
    boolean provesAc(Residuals residuals) {
        return trial != null && trial.rejectsDc(estimator(), meters, residuals) && turnToAc();
    }

    /** The same for an alarm under the DC model. Another estimator's residuals obey no physics, so theirs stands. */
    boolean blamesDc(ResidualJudge<?> judge, Residuals residuals) {
        return !ac
                && !residuals.estimatedElsewhere
                && trial != null
                && trial.rejectsDcAtAlarm(judge.run(), () -> judge.diagnose().steadilyOff())
                && turnToAc();
    }

    private boolean turnToAc() {
        ac = true;
        meters.forgetOffsets();
        law.startOver();
        return true;
    }

    /** The tests have judged these residuals, and found nothing. */
    void passed(Residuals residuals) {
        if (trial != null) {
            trial.passed(estimator(), residuals);
        }
    }

    /** A fault that has just been set aside had its part in the evidence for the DC model. */
    void faultFound() {
        if (trial != null) {
            trial.dismissEvidenceForDc();
        }
    }

    /** Turns the readings into residuals; false if these cannot be tested. */
    boolean measure(Residuals residuals) {
        remeasure(residuals);
        weights.allowForLag(estimator(), residuals);
        return !meters.learnsOffsets(estimator(), residuals) && residuals.degrees > 0;
    }

    /**
     * The sum of squares that the sample would leave with one more fault set aside. A large fault misleads the AC
     * equations, so that the residuals alone do not tell. Before anything is learned from the sample, it must be {@linkplain #remeasure measured again}.
     */
    double misfitWithout(Residuals residuals, Fault fault) {
        Residuals again = residuals.alsoWithout(fault);
        remeasure(again);
        return again.sumOfSquares;
    }

    void remeasure(Residuals residuals) {
        if (ac && error != null) {
            error.measure(estimator(), residuals);
        } else {
            estimator().measure(residuals);
        }
    }

    /** See {@link ModelError#isLevelling}. */
    boolean isLevelling() {
        return ac && error != null && error.isLevelling();
    }

    /** Learns from a sample that raised no alarm. Returns whether residuals are on a new scale from the next one. */
    boolean learn(Residuals residuals, double periodSeconds) {
        boolean rescaled = !isLevelling() && !residuals.estimatedElsewhere && law.learn(estimator(), residuals);
        if (ac && error != null) {
            error.learn(estimator(), meters, residuals, periodSeconds);
            if (rescaled) {
                error.forgetSlowError();
            }
        }
        return rescaled;
    }

    /** See {@link ModelError#absorbedMw}. */
    double absorbedMw(int meter, Residuals residuals) {
        return ac && error != null && residuals.weights[meter] > 0 ? error.absorbedMw(meter, residuals) : 0;
    }

    void moveLevel(int meter, double mw) {
        if (ac && error != null) {
            error.moveLevel(meter, mw);
        }
    }

    /** A branch with one meter that reads 0, as it did before, is no more suspect than any other meter. */
    boolean mayHaveSwitched(Fault branch) {
        StateEstimator current = estimator();
        return !ac
                || error == null
                || current.has(branch.fromMeter())
                || current.has(branch.toMeter())
                || error.usualFlowMw(branch.meter()) > SwitchingTest.NO_FLOW * current.noiseMw(branch.meter());
    }

    /** A branch has opened or closed. Returns whether that outdates what was learned of the model's error. */
    boolean switched() {
        if (ac && error != null) {
            error.relevel();
        }
        return ac;
    }

    void acceptOffset(int meter, double mw) {
        meters.acceptOffset(meter, mw);
    }

    /** The series was stored before it had any of this. */
    void resume() {
        if (trial != null) {
            trial.beginsLate();
        }
    }

    /** A case may gain or lose its AC data and keep its fingerprint, so their state is a block that can be skipped. */
    void transfer(Fields fields) {
        weights.transfer(fields);
        law.transfer(fields);
        byte[] block = fields.of(fields.isLoading() ? new byte[0] : Fields.save(fields.version(), this::transferAc));
        if (fields.isLoading() && block.length > 0 && trial != null) {
            Fields.load(fields.version(), block, this::transferAc);
        }
    }

    private void transferAc(Fields fields) {
        if (trial != null && error != null) {
            trial.transfer(fields);
            ac = fields.of(ac);
            if (ac) {
                error.transfer(fields);
            }
        }
    }
}
