package dev.tocsin.detectors.rate.calibration;

import dev.tocsin.detectors.Calibration;
import dev.tocsin.detectors.Calibration.Table;
import dev.tocsin.detectors.Calibrator;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Resources;
import dev.tocsin.detectors.TradeOff;
import dev.tocsin.detectors.TradeOff.Curve;
import dev.tocsin.detectors.TradeOff.Point;
import dev.tocsin.detectors.rate.design.DesignTarget;
import dev.tocsin.detectors.rate.design.Procedure;
import dev.tocsin.detectors.rate.design.ProcedureSettings;
import dev.tocsin.detectors.rate.design.QuasiStationaryLaw;
import dev.tocsin.detectors.rate.design.TestDesign;
import dev.tocsin.detectors.rate.procedure.ProcedureModel;
import dev.tocsin.detectors.settings.Setting;
import dev.tocsin.detectors.settings.Settings;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** Calibrates one of the four procedures, with the very designs that a monitor with the same settings would use. */
@Internal
public final class RateCalibrator implements Calibrator {
    /** The trade-off spans this many powers of ten of the ARL on each side of the one asked about. */
    private static final int DECADES = 3;

    private static final double SECONDS_A_DAY = 86_400;

    private final Procedure procedure;

    public RateCalibrator(Procedure procedure) {
        this.procedure = procedure;
    }

    @Override
    public List<Setting<?>> settings() {
        List<Setting<?>> settings = new ArrayList<>(ProcedureModel.SETTINGS);
        settings.replaceAll(ProcedureSettings::forCalibration);
        settings.add(ProcedureSettings.COMPARE);
        return settings;
    }

    @Override
    public Calibration calibrate(Settings settings, Resources resources) {
        CalibrationCase scenario = CalibrationCase.of(procedure, settings);
        List<OperatingCharacteristics> tests = tests(scenario);
        OperatingCharacteristics first = tests.get(0);
        List<Table> tables = new ArrayList<>();
        if (tests.size() > 1) {
            tables.add(CalibrationTables.directions(tests));
        }
        if (compares(settings, first)) {
            tables.add(CalibrationTables.procedures(first));
        }
        if (first.design().start() instanceof QuasiStationaryLaw law) {
            tables.add(CalibrationTables.quasiStationary(law));
        }
        tables.add(CalibrationTables.changePoints(first));
        // The approximations describe a statistic that climbs to its threshold, which one at or below 1 need not do.
        if (first.design().logThreshold() > 0) {
            tables.addAll(CalibrationTables.asymptotics(first));
        }
        return new Calibration(
                new CalibrationText(scenario).sentences(tests), CalibrationTables.headline(scenario, tests), tables);
    }

    private List<OperatingCharacteristics> tests(CalibrationCase scenario) {
        return scenario.designs(procedure).stream()
                .map(OperatingCharacteristics::of)
                .toList();
    }

    private static boolean compares(Settings settings, OperatingCharacteristics test) {
        boolean compares = settings.get(ProcedureSettings.COMPARE, false);
        if (compares && !test.isComparable()) {
            throw ProcedureSettings.COMPARE.error("needs a threshold that gives one false alarm in 2 to 1e30 samples");
        }
        return compares;
    }

    @Override
    public TradeOff tradeOff(Settings settings, Resources resources) {
        CalibrationCase scenario = CalibrationCase.of(procedure, settings);
        OperatingCharacteristics asked =
                OperatingCharacteristics.of(scenario.designs(procedure).get(0));
        List<Curve> curves = new ArrayList<>();
        if (compares(settings, asked)) {
            for (Procedure each : Procedure.values()) {
                curves.add(curve(
                        each.title + ", at the worst time",
                        sweep(scenario, asked, each),
                        scenario,
                        OperatingCharacteristics::worstDelay));
            }
        } else {
            List<OperatingCharacteristics> sweep = sweep(scenario, asked, procedure);
            curves.add(curve(
                    procedure.title + ", at the worst time", sweep, scenario, OperatingCharacteristics::worstDelay));
            curves.add(curve(
                    procedure.title + ", after a long watch",
                    sweep,
                    scenario,
                    OperatingCharacteristics::stationaryDelay));
        }
        return new TradeOff(
                "Delay against false alarms, for a " + (asked.design().ratio().direction() > 0 ? "rise" : "drop"),
                (scenario.hasPeriod() ? "Days" : "Samples") + " between false alarms",
                "Mean delay, in " + (scenario.hasPeriod() ? "seconds" : "samples"),
                curves);
    }

    private List<OperatingCharacteristics> sweep(
            CalibrationCase scenario, OperatingCharacteristics asked, Procedure swept) {
        OptionalDouble headStart = swept == procedure ? scenario.target().headStart() : OptionalDouble.empty();
        double middle = Math.min(DesignTarget.MOST_ARL, asked.arl());
        return IntStream.rangeClosed(-DECADES, DECADES)
                .mapToDouble(decade -> Math.max(
                        DesignTarget.LEAST_ARL, Math.min(DesignTarget.MOST_ARL, middle * Math.pow(10, decade))))
                .distinct()
                .mapToObj(arl -> OperatingCharacteristics.of(
                        TestDesign.withArl(swept, asked.design().ratio(), headStart, arl)))
                .filter(test -> Double.isFinite(test.arl()))
                .toList();
    }

    /** A budget is shared evenly among the directions, so x is the whole series' time between false alarms. */
    private static Curve curve(
            String name,
            List<OperatingCharacteristics> sweep,
            CalibrationCase scenario,
            ToDoubleFunction<OperatingCharacteristics> delay) {
        double seconds = scenario.hasPeriod() ? scenario.periodSeconds() : 1;
        double unit = (scenario.hasPeriod() ? seconds / SECONDS_A_DAY : 1)
                / scenario.ratios().size();
        return new Curve(
                name,
                sweep.stream()
                        .map(test -> new Point(
                                test.arl() * unit,
                                delay.applyAsDouble(test) * seconds,
                                Math.exp(test.design().logThreshold())))
                        .distinct()
                        .toList());
    }
}
