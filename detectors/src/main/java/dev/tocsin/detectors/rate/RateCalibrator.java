package dev.tocsin.detectors.rate;

import dev.tocsin.detectors.Calibration;
import dev.tocsin.detectors.Calibration.Table;
import dev.tocsin.detectors.Calibrator;
import dev.tocsin.detectors.Resources;
import dev.tocsin.detectors.TradeOff;
import dev.tocsin.detectors.TradeOff.Curve;
import dev.tocsin.detectors.TradeOff.Point;
import dev.tocsin.detectors.settings.Setting;
import dev.tocsin.detectors.settings.Settings;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** Calibrates one of the four procedures, with the very designs that a monitor with the same settings would use. */
final class RateCalibrator implements Calibrator {
    /** The trade-off spans this many powers of ten of the ARL on each side of the one asked about. */
    private static final int DECADES = 3;

    private static final double SECONDS_A_DAY = 86_400;

    private final Procedure procedure;

    RateCalibrator(Procedure procedure) {
        this.procedure = procedure;
    }

    @Override
    public List<Setting<?>> settings() {
        List<Setting<?>> settings = new ArrayList<>(ProcedureModel.SETTINGS);
        settings.replaceAll(RateSettings::forCalibration);
        settings.add(RateSettings.COMPARE);
        return settings;
    }

    @Override
    public Calibration calibrate(Settings settings, Resources resources) {
        Scenario scenario = Scenario.of(procedure, settings);
        List<Performance> tests = tests(scenario);
        Performance first = tests.get(0);
        List<Table> tables = new ArrayList<>();
        if (tests.size() > 1) {
            tables.add(Tables.directions(tests));
        }
        if (compares(settings, first)) {
            tables.add(Tables.procedures(first));
        }
        if (first.design().start() instanceof QuasiStationary law) {
            tables.add(Tables.quasiStationary(law));
        }
        tables.add(Tables.changePoints(first));
        // The approximations describe a statistic that climbs to its threshold, which one at or below 1 need not do.
        if (first.design().logThreshold() > 0) {
            tables.addAll(Tables.asymptotics(first));
        }
        return new Calibration(new Explanation(scenario).sentences(tests), Tables.headline(scenario, tests), tables);
    }

    private List<Performance> tests(Scenario scenario) {
        return scenario.designs(procedure).stream().map(Performance::of).toList();
    }

    private static boolean compares(Settings settings, Performance test) {
        boolean compares = settings.get(RateSettings.COMPARE, false);
        if (compares && !test.isComparable()) {
            throw RateSettings.COMPARE.error("needs a threshold that gives one false alarm in 2 to 1e30 samples");
        }
        return compares;
    }

    @Override
    public TradeOff tradeOff(Settings settings, Resources resources) {
        Scenario scenario = Scenario.of(procedure, settings);
        Performance asked = Performance.of(scenario.designs(procedure).get(0));
        List<Curve> curves = new ArrayList<>();
        if (compares(settings, asked)) {
            for (Procedure each : Procedure.values()) {
                curves.add(curve(
                        each.title + ", at the worst time",
                        sweep(scenario, asked, each),
                        scenario,
                        Performance::worstDelay));
            }
        } else {
            List<Performance> sweep = sweep(scenario, asked, procedure);
            curves.add(curve(procedure.title + ", at the worst time", sweep, scenario, Performance::worstDelay));
            curves.add(curve(procedure.title + ", after a long watch", sweep, scenario, Performance::stationaryDelay));
        }
        return new TradeOff(
                "Delay against false alarms, for a " + (asked.design().ratio().direction() > 0 ? "rise" : "drop"),
                (scenario.hasPeriod() ? "Days" : "Samples") + " between false alarms",
                "Mean delay, in " + (scenario.hasPeriod() ? "seconds" : "samples"),
                curves);
    }

    private List<Performance> sweep(Scenario scenario, Performance asked, Procedure swept) {
        OptionalDouble headStart = swept == procedure ? scenario.target().headStart() : OptionalDouble.empty();
        double middle = Math.min(Target.MOST_ARL, asked.arl());
        return IntStream.rangeClosed(-DECADES, DECADES)
                .mapToDouble(decade ->
                        Math.max(Target.LEAST_ARL, Math.min(Target.MOST_ARL, middle * Math.pow(10, decade))))
                .distinct()
                .mapToObj(arl ->
                        Performance.of(Design.withArl(swept, asked.design().ratio(), headStart, arl)))
                .filter(test -> Double.isFinite(test.arl()))
                .toList();
    }

    /** A budget is shared evenly among the directions, so x is the whole series' time between false alarms. */
    private static Curve curve(
            String name, List<Performance> sweep, Scenario scenario, ToDoubleFunction<Performance> delay) {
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
