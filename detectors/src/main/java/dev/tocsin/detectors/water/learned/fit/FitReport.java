package dev.tocsin.detectors.water.learned.fit;

import dev.tocsin.detectors.Budget;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.water.Gauge;
import dev.tocsin.detectors.water.HeldOut;
import dev.tocsin.detectors.water.LearnedPlant;
import dev.tocsin.detectors.water.SensorReader;
import dev.tocsin.detectors.water.learned.DetectableError;
import dev.tocsin.detectors.water.learned.MovingWindowTest;
import dev.tocsin.detectors.water.learned.RelationModel;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Tells the user what a fit can see in each channel, what limited that, and what its history can promise. */
@Internal
public final class FitReport {
    private static final int MOST_SOURCES = 3;
    private static final int MOST_EXCURSIONS = 5;
    /** An error under this share of a channel's range is that of the arithmetic. */
    private static final double ROUNDING = 1e-12;

    private final PlantFit fit;
    private final TrainingSet survey;
    private final LearnedPlant plant;

    public FitReport(PlantFit fit) {
        this.fit = fit;
        this.survey = fit.survey;
        this.plant = fit.plant();
    }

    public List<String> lines(Budget budget) {
        HeldOut heldOut = plant.heldOut();
        double period = plant.periodSeconds();
        double threshold = heldOut.threshold(budget.samples(period));
        List<String> lines = new ArrayList<>();
        lines.add("Learned " + Text.count(plant.relations().size(), "relation") + " for "
                + Text.count(plant.gauges().size(), "channel") + " from " + Text.count(heldOut.samples(), "row") + ", "
                + Text.seconds(period) + " apart (" + Text.seconds(heldOut.samples() * period) + ").");
        lines.addAll(survey.notes);
        if (!fit.odd.isEmpty()) {
            lines.add("The relations are fitted without " + Text.count(fit.odd.cardinality(), "row")
                    + " far from all the others.");
        }
        lines.add("");
        lines.addAll(table(threshold));
        lines.add("");
        long alarms = heldOut.alarms(threshold);
        lines.add("A budget of " + budget + " gives the threshold " + Text.number(threshold) + ", and "
                + Text.count(alarms, "alarm") + " on history that the fit did not see.");
        if (alarms > Math.max(1, heldOut.samples() / budget.samples(period))) {
            lines.add("Warning: that is over the budget, because a rare event is reported rather than learned.");
        }
        lines.add(RelationModel.tooShort(plant, budget)
                .orElse("The history is long enough for any budget up to one in "
                        + Text.seconds(Math.max(heldOut.longestBudget(), budget.samples(period)) * period) + "."));
        lines.addAll(oddest(threshold));
        lines.addAll(raised());
        return lines;
    }

    private List<String> table(double threshold) {
        int width = plant.names().stream()
                .mapToInt(name -> Text.printable(name).length())
                .max()
                .orElse(0);
        String layout = "%-" + Math.min(40, Math.max(width, 7)) + "s  %9s  %13s  %14s  %11s  %s";
        List<String> lines = new ArrayList<>();
        lines.add(String.format(
                Locale.ROOT,
                layout,
                "Channel",
                "Explained",
                "Typical error",
                "Alarms at once",
                "If it lasts",
                "Mostly by"));
        List<String> weak = new ArrayList<>();
        for (int channel = 0; channel < plant.gauges().size(); channel++) {
            DetectableError error = DetectableError.of(plant, channel, threshold);
            lines.add(row(layout, channel, error));
            if (error.isLarge()) {
                weak.add(error.gauge().name());
            }
        }
        if (!weak.isEmpty()) {
            lines.add("");
            lines.add("Warning: in " + Text.count(weak.size(), "weak channel")
                    + " the error that alarms at once is large, over half of the range in the history: "
                    + SensorReader.listed(weak) + ".");
        }
        return lines;
    }

    private String row(String layout, int channel, DetectableError error) {
        Gauge gauge = error.gauge();
        String name = Text.printable(gauge.name());
        if (gauge.isConstant()) {
            String always = "always " + Text.number(gauge.low()) + "; any change alarms";
            return String.format(Locale.ROOT, layout, name, "-", "-", "-", "-", always);
        }
        PlantFit.ChannelSummary summary = fit.channels.get(channel);
        String sources = summary.best().terms().stream()
                .map(term -> term.form().isDaily()
                        ? "the time of day"
                        : term.source() == channel
                                ? "its last value"
                                : Text.printable(
                                        plant.gauges().get(term.source()).name()))
                .distinct()
                .limit(MOST_SOURCES)
                .collect(Collectors.joining(", "));
        boolean drifts = plant.relations().stream()
                .filter(relation -> relation.channel() == channel)
                .allMatch(relation -> relation.drifts() || relation.usesLastValue());
        return String.format(
                Locale.ROOT,
                layout,
                name,
                String.format(Locale.ROOT, "%.1f%%", Math.floor(1000 * summary.explained()) / 10),
                rounded(summary.error() < ROUNDING * (gauge.high() - gauge.low()) ? 0 : summary.error()),
                rounded(error.sudden()),
                rounded(error.lasting()),
                (!sources.isEmpty() ? sources : summary.best().drifts() ? "its recent level" : "nothing")
                        + (drifts ? "; drifts" : "")
                        + (error.isLarge() ? " (weak: its range is " + rounded(gauge.high() - gauge.low()) + ")" : ""));
    }

    private List<String> oddest(double threshold) {
        List<String> lines = Arrays.stream(fit.excursions())
                .filter(row -> fit.scores[row] >= threshold)
                .limit(MOST_EXCURSIONS)
                .mapToObj(row -> "  " + Text.time(survey.times[row]) + "  " + quoted(fit.culprits[row]) + " read "
                        + Text.number(survey.readings[row][fit.culprits[row]]) + ", score " + rounded(fit.scores[row]))
                .collect(Collectors.toCollection(ArrayList::new));
        if (!lines.isEmpty()) {
            lines.add(0, "The oddest moments follow. The like of them will alarm.");
        }
        return lines;
    }

    private List<String> raised() {
        List<String> lines = IntStream.range(0, fit.channels.size())
                .filter(channel -> !fit.channels.get(channel).raised().isEmpty())
                .mapToObj(this::episodes)
                .collect(Collectors.toCollection(ArrayList::new));
        lines.add(
                0,
                lines.isEmpty()
                        ? "No episode in the history raised a limit."
                        : "These episodes came often enough to raise a limit. If they were faults or attacks, remove their"
                                + " rows and fit again.");
        return lines;
    }

    /** The tests of a channel see one episode at slightly different rows. */
    private String episodes(int channel) {
        List<TailFit.Fitted> raised = fit.channels.get(channel).raised();
        List<Integer> rows = new ArrayList<>();
        raised.stream().flatMap(test -> test.episodes().stream()).sorted().forEach(row -> {
            if (rows.isEmpty() || row - rows.get(rows.size() - 1) > 2 * MovingWindowTest.LONGEST) {
                rows.add(row);
            }
        });
        double raise = raised.stream().mapToDouble(TailFit.Fitted::raise).max().orElseThrow();
        return "  " + quoted(channel) + ", up to " + rounded(raise) + " times: "
                + rows.stream().map(row -> Text.time(survey.times[row])).collect(Collectors.joining(", "));
    }

    private String quoted(int channel) {
        return Text.quote(plant.gauges().get(channel).name());
    }

    private static String rounded(double value) {
        return Text.number(new BigDecimal(value, new MathContext(2)).doubleValue());
    }
}
