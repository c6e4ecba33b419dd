package dev.tocsin.traces.scoring;

import dev.tocsin.detectors.Budget;
import dev.tocsin.detectors.DetectorType;
import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.settings.Shared;
import java.math.BigDecimal;
import java.util.List;
import java.util.TreeSet;

/** What a sweep turns: the threshold or, for a detector that sets its own thresholds, the budget. */
enum SweepParameter {
    THRESHOLD("threshold", "threshold"),
    BUDGET_IN_TIME("budget", "falseAlarmEverySeconds"),
    BUDGET_IN_SAMPLES("budget", "falseAlarmEverySamples");

    private static final double HOUR = 3600;
    private static final double DAY = 24 * HOUR;

    private final String noun;
    private final String field;

    SweepParameter(String noun, String field) {
        this.noun = noun;
        this.field = field;
    }

    static SweepParameter of(DetectorType type, Settings settings) {
        if (type.settings().contains(Shared.THRESHOLD)) {
            return THRESHOLD;
        } else if (!type.settings().contains(Shared.FALSE_ALARM_EVERY)) {
            throw new InputException("the " + type.kind().id() + " detector '" + type.name()
                    + "' takes neither a threshold nor a budget, so there is nothing to sweep");
        }
        return budget(settings) instanceof Budget.Time ? BUDGET_IN_TIME : BUDGET_IN_SAMPLES;
    }

    private static Budget budget(Settings settings) {
        return settings.get(Shared.FALSE_ALARM_EVERY, Budget.DEFAULT);
    }

    /** The budget in these settings, in its own unit. */
    static double ownBudget(Settings settings) {
        Budget budget = budget(settings);
        return budget instanceof Budget.Time time ? time.seconds() : ((Budget.Samples) budget).count();
    }

    /** Round budgets from far too loose to very strict, with this one among them. */
    List<Double> budgetsWith(double own) {
        TreeSet<Double> all = new TreeSet<>(
                this == BUDGET_IN_TIME
                        ? List.of(60.0, 600.0, HOUR, 6 * HOUR, DAY, 7 * DAY, 30 * DAY, 365 * DAY, 3650 * DAY)
                        : List.of(1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9));
        all.add(own);
        return List.copyOf(all);
    }

    Settings set(Settings settings, double value) {
        String typed = BigDecimal.valueOf(value).toPlainString();
        return this == THRESHOLD
                ? settings.without(Shared.FALSE_ALARM_EVERY)
                        .without(Shared.EXPECTED_KEYS)
                        .with(Shared.THRESHOLD.name(), typed)
                : settings.with(Shared.FALSE_ALARM_EVERY.name(), this == BUDGET_IN_TIME ? typed + "s" : typed);
    }

    String describe(double value) {
        return switch (this) {
            case THRESHOLD -> Text.number(value);
            case BUDGET_IN_TIME -> new Budget.Time(value).toString();
            case BUDGET_IN_SAMPLES -> new Budget.Samples(value).toString();
        };
    }

    String noun() {
        return noun;
    }

    /** The name of its value in JSON. */
    String field() {
        return field;
    }
}
