package dev.tocsin.detectors.rate.calibration;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.rate.design.DesignTarget;
import dev.tocsin.detectors.rate.design.Procedure;
import dev.tocsin.detectors.rate.design.RunLengthSolver;
import dev.tocsin.detectors.rate.design.SurvivalCurve;
import dev.tocsin.detectors.rate.design.TestDesign;
import java.util.List;
import java.util.OptionalDouble;

/**
 * What a design achieves, in samples. A delay counts the sample that raises the alarm, so it is at least 1.
 *
 * @param arl the mean run between false alarms; infinite if they are too rare to compute
 * @param firstDelay for an attack that is there from the first sample
 * @param lateDelay for an attack after a long run without an alarm; NaN where there are no such runs
 * @param worstDelay the largest mean delay over all change points
 * @param stationaryDelay for an attack after many false alarms and restarts
 * @param byChangePoint the delay against the change point
 */
@Internal
public record OperatingCharacteristics(
        TestDesign design,
        double arl,
        double firstDelay,
        double lateDelay,
        double worstDelay,
        double stationaryDelay,
        List<SurvivalCurve.Delay> byChangePoint) {
    /** A longer ARL than this is called infinite. */
    private static final double LONGEST = 1e100;

    public static OperatingCharacteristics of(TestDesign design) {
        RunLengthSolver runs = design.runLengths();
        double[] start = design.start().weights(runs);
        double arl = runs.arl(start);
        return new OperatingCharacteristics(
                design,
                arl < LONGEST ? arl : Double.POSITIVE_INFINITY,
                runs.delay(start),
                runs.settles() ? runs.delay(runs.fromQuasiStationary()) : Double.NaN,
                runs.worstDelay(start),
                runs.stationaryDelay(start),
                runs.delaysByChangePoint(start));
    }

    /** Whether this ARL is one that a budget could ask for, so that other designs can be made to match it. */
    boolean isComparable() {
        return arl >= DesignTarget.LEAST_ARL * (1 - 1e-3) && arl <= DesignTarget.MOST_ARL * (1 + 1e-3);
    }

    /** Another procedure, with its own start, at the same ARL. */
    TestDesign rival(Procedure procedure) {
        return TestDesign.withArl(procedure, design.ratio(), OptionalDouble.empty(), arl);
    }

    /** (3.5): no procedure with this ARL has a lower worst delay. It is taken at SR-r's head start. */
    double lowerBound() {
        TestDesign bounding = design.procedure() == Procedure.SR_R ? design : rival(Procedure.SR_R);
        return bounding.runLengths().lowerBound(bounding.start().headStart());
    }
}
