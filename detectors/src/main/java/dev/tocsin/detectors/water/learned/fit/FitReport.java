package dev.tocsin.detectors.water.learned.fit;

import dev.tocsin.detectors.Budget;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.water.Gauge;
import dev.tocsin.detectors.water.HeldOut;
import dev.tocsin.detectors.water.LearnedPlant;
import dev.tocsin.detectors.water.learned.RelationModel;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Tells the user how well a fit explains each channel, and what its history can promise. */
@Internal
public final class FitReport {
    private static final int MOST_SOURCES = 3;
    private static final int MOST_EXCURSIONS = 5;
    private static final double POORLY_EXPLAINED = 0.5;

    private final TrainingSet survey;
    private final LearnedPlant plant;
    /** Each relation's mean squared error on held-out rows. */
    private final double[] errors;

    private final TailFit tails;

    public FitReport(TrainingSet survey, LearnedPlant plant, double[] errors, TailFit tails) {
        this.survey = survey;
        this.plant = plant;
        this.errors = errors;
        this.tails = tails;
    }

    public List<String> lines(Budget budget) {
        HeldOut heldOut = plant.heldOut();
        double period = plant.periodSeconds();
        List<String> lines = new ArrayList<>();
        lines.add("Learned " + Text.count(plant.relations().size(), "relation") + " for "
                + Text.count(plant.gauges().size(), "channel") + " from " + Text.count(heldOut.samples(), "row") + ", "
                + Text.seconds(period) + " apart (" + Text.seconds(heldOut.samples() * period) + ").");
        lines.addAll(survey.notes);
        lines.add("");
        int width = plant.names().stream()
                .mapToInt(name -> Text.printable(name).length())
                .max()
                .orElse(0);
        String layout = "%-" + Math.min(40, Math.max(width, 7)) + "s  %9s  %13s  %s";
        lines.add(String.format(Locale.ROOT, layout, "Channel", "Explained", "Typical error", "Mostly by"));
        IntStream.range(0, plant.gauges().size()).forEach(channel -> lines.add(row(layout, channel)));
        lines.add("");
        double threshold = heldOut.threshold(budget.samples(period));
        lines.add("A budget of " + budget + " gives the threshold " + Text.number(threshold) + ", and "
                + Text.count(heldOut.alarms(threshold), "false alarm") + " on history that the fit did not see.");
        lines.add(RelationModel.tooShort(plant, budget)
                .orElse("The history is long enough for any budget up to one in "
                        + Text.seconds(heldOut.longestBudget() * period) + "."));
        int[] excursions = Arrays.stream(tails.excursions())
                .filter(row -> tails.scores[row] >= threshold / 2)
                .limit(MOST_EXCURSIONS)
                .toArray();
        if (excursions.length > 0) {
            lines.add("The oddest moments follow. If one was a fault or an attack, remove its rows and fit again.");
        }
        for (int row : excursions) {
            int channel = tails.culprits[row];
            lines.add("  " + Text.time(survey.times[row]) + "  "
                    + Text.quote(plant.gauges().get(channel).name()) + " read "
                    + Text.number(survey.readings[row][channel]) + ", score " + Text.number(tails.scores[row]));
        }
        return lines;
    }

    private String row(String layout, int channel) {
        Gauge gauge = plant.gauges().get(channel);
        String name = Text.printable(gauge.name());
        if (gauge.isConstant()) {
            return String.format(
                    Locale.ROOT, layout, name, "-", "-", "always " + Text.number(gauge.low()) + "; any change alarms");
        }
        List<Integer> own = IntStream.range(0, errors.length)
                .filter(i -> plant.relations().get(i).channel() == channel)
                .boxed()
                .toList();
        int best = Collections.min(own, Comparator.comparingDouble(i -> errors[i]));
        int range = own.get(own.size() - 1);
        double explained = errors[range] > 0 ? 1 - errors[best] / errors[range] : 0;
        String sources = plant.relations().get(best).terms().stream()
                .map(term -> term.form().isDaily()
                        ? "the time of day"
                        : term.source() == channel
                                ? "its last value"
                                : Text.printable(
                                        plant.gauges().get(term.source()).name()))
                .distinct()
                .limit(MOST_SOURCES)
                .collect(Collectors.joining(", "));
        return String.format(
                Locale.ROOT,
                layout,
                name,
                String.format(Locale.ROOT, "%.1f%%", Math.floor(1000 * explained) / 10),
                Text.number(new BigDecimal(Math.sqrt(errors[best]), new MathContext(2)).doubleValue()),
                (sources.isEmpty() ? "nothing" : sources)
                        + (explained < POORLY_EXPLAINED ? " (weak: only large changes show)" : ""));
    }
}
