package dev.tocsin.detectors.rate.calibration;

import dev.tocsin.detectors.Calibration.Figure;
import dev.tocsin.detectors.Calibration.Row;
import dev.tocsin.detectors.Calibration.Table;
import dev.tocsin.detectors.rate.design.Procedure;
import dev.tocsin.detectors.rate.design.QuasiStationaryLaw;
import dev.tocsin.detectors.rate.design.SurvivalCurve;
import dev.tocsin.detectors.rate.design.TestDesign;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The figures and tables of a packet-rate calibration. Their field names are part of the JSON output. */
final class CalibrationTables {
    /** The delay against the change point is listed until it is this close to its limit for good. */
    private static final double LEVEL = 1e-3;

    private static final int MOST_CHANGE_POINTS = 8;
    private static final List<Integer> PERCENTILES = List.of(10, 50, 90, 99);

    private CalibrationTables() {}

    static List<Figure> headline(CalibrationCase scenario, List<OperatingCharacteristics> tests) {
        OperatingCharacteristics test = tests.get(0);
        double arl = CalibrationCase.jointArl(tests);
        List<Figure> figures = new ArrayList<>(List.of(
                new Figure(
                        "threshold",
                        "Threshold (A)",
                        scenario.target()
                                .threshold()
                                .orElse(Math.exp(test.design().logThreshold()))),
                new Figure(
                        "logThreshold", "Its natural logarithm", test.design().logThreshold()),
                new Figure(
                        "headStart",
                        test.design().start() instanceof QuasiStationaryLaw ? "Mean head start" : "Head start",
                        test.design().start().headStart()),
                new Figure("arl", "Samples between false alarms (ARL)", arl),
                new Figure("stationaryDelay", "Delay after a long watch, in samples", test.stationaryDelay()),
                new Figure("worstDelay", "Worst delay, in samples", test.worstDelay())));
        if (test.isComparable()) {
            figures.add(new Figure("lowerBound", "Lower bound on any detector's worst delay", test.lowerBound()));
        }
        figures.add(new Figure("firstDelay", "Delay at the first sample, in samples", test.firstDelay()));
        if (scenario.hasPeriod()) {
            figures.add(new Figure("intervalSeconds", "Seconds a sample", scenario.periodSeconds()));
        }
        return figures;
    }

    static Table directions(List<OperatingCharacteristics> tests) {
        return new Table(
                "directions",
                "Each direction, in samples",
                tests.stream()
                        .map(test -> row(test.design().ratio().direction() > 0 ? "rise" : "drop", test))
                        .toList());
    }

    static Table procedures(OperatingCharacteristics test) {
        return new Table(
                "procedures",
                "The four procedures, in samples",
                Stream.of(Procedure.values())
                        .map(procedure -> row(
                                procedure.id,
                                procedure == test.design().procedure()
                                        ? test
                                        : OperatingCharacteristics.of(test.rival(procedure))))
                        .toList());
    }

    private static Row row(String name, OperatingCharacteristics test) {
        return new Row(
                name,
                List.of(
                        new Figure(
                                "threshold", "Threshold", Math.exp(test.design().logThreshold())),
                        new Figure(
                                "headStart", "Head start", test.design().start().headStart()),
                        new Figure("arl", "ARL", test.arl()),
                        new Figure("firstDelay", "First delay", test.firstDelay()),
                        new Figure("worstDelay", "Worst delay", test.worstDelay()),
                        new Figure("stationaryDelay", "After a long watch", test.stationaryDelay())));
    }

    /** The first sample, then change points that double, up to where the delay is level, and the limit. */
    static Table changePoints(OperatingCharacteristics test) {
        double last = test.byChangePoint().stream()
                .filter(delay -> !(Math.abs(delay.samples() / test.lateDelay() - 1) < LEVEL))
                .mapToDouble(SurvivalCurve.Delay::changePoint)
                .max()
                .orElse(0);
        double first = last / (1 << (MOST_CHANGE_POINTS - 1));
        List<Row> rows = new ArrayList<>();
        for (SurvivalCurve.Delay delay : test.byChangePoint()) {
            double at = delay.changePoint();
            if (at == 0 || (at == Math.scalb(1.0, Math.getExponent(at)) && at > first && at <= last)) {
                rows.add(new Row(Long.toString((long) at), List.of(new Figure("delay", "Delay", delay.samples()))));
            }
        }
        rows.add(new Row("late", List.of(new Figure("delay", "Delay", test.lateDelay()))));
        return new Table(
                "changePoints", "Delay of an attack that follows so many normal samples without an alarm", rows);
    }

    static Table quasiStationary(QuasiStationaryLaw law) {
        return new Table(
                "quasiStationary",
                "Percentiles of the random start, which follows the quasi-stationary law",
                PERCENTILES.stream()
                        .map(percent -> new Row(
                                percent + "%",
                                List.of(new Figure("headStart", "Head start", law.quantile(percent / 100.0)))))
                        .toList());
    }

    /** The approximations beside the solved values, then their constants. */
    static List<Table> asymptotics(OperatingCharacteristics test) {
        TestDesign design = test.design();
        Asymptotics limit = new Asymptotics(design.ratio());
        List<Row> rows = new ArrayList<>(List.of(
                beside("ARL", test.arl(), limit.arl(design)),
                beside("Delay at the first sample", test.firstDelay(), limit.firstDelay(design)),
                beside("Delay of a late attack", test.lateDelay(), limit.lateDelay(design))));
        if (design.procedure() == Procedure.SR_R) {
            rows.add(beside("Head start", design.start().headStart(), limit.equalisingHeadStart()));
        }
        boolean cusum = design.procedure() == Procedure.CUSUM;
        Row constants = new Row(
                "value",
                List.of(
                        new Figure("normalInformation", "I_f", design.ratio().normalInformation()),
                        new Figure("attackInformation", "I_g", design.ratio().attackInformation()),
                        new Figure("zeta", "zeta", limit.zeta),
                        new Figure("kappa", "kappa", limit.kappa),
                        cusum
                                ? new Figure("betaZero", "beta_0", limit.betaZero)
                                : new Figure("cZero", "C_0", limit.gainFrom(0)),
                        cusum
                                ? new Figure("betaInfinity", "beta_inf", limit.betaInfinity())
                                : new Figure("cInfinity", "C_inf", limit.lateGain())));
        return List.of(
                new Table("approximations", "Beside the approximations for high thresholds", rows),
                new Table("constants", "The approximations' constants", List.of(constants)));
    }

    /** Far from its limit an approximation can be negative, and is then left out. */
    private static Row beside(String name, double solved, double approximation) {
        return new Row(
                name,
                List.of(
                        new Figure("solved", "Solved", solved),
                        new Figure("asymptotic", "Asymptotic", approximation >= 0 ? approximation : Double.NaN)));
    }
}
