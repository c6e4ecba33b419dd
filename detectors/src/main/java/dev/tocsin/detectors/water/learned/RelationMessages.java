package dev.tocsin.detectors.water.learned;

import dev.tocsin.detectors.Evidence;
import dev.tocsin.detectors.Finding;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.water.Gauge;
import dev.tocsin.detectors.water.Relation;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Puts a relation's test into an analyst's numbers and words. A relation that is fed a wild reading can predict anything,
 * so what is shown as expected stays within what the channel has been known to read.
 */
final class RelationMessages {
    private static final double NORMAL_SIGMAS = 3;

    private final RelationModel model;

    RelationMessages(RelationModel model) {
        this.model = model;
    }

    Evidence evidence(RelationTests tests, int relation, double score) {
        double expected = expected(tests, relation);
        double margin = margin(tests, relation);
        double floor = gauge(relation).low() >= 0 && expected >= 0 ? 0 : Double.NEGATIVE_INFINITY;
        return new Evidence(
                score,
                model.threshold,
                tests.reading(relation),
                expected,
                Math.max(floor, expected - margin),
                expected + margin);
    }

    /** The prediction, within a range that covers the history, the level that the channel has now, and the reading. */
    double expected(RelationTests tests, int relation) {
        Gauge gauge = gauge(relation);
        int range = model.ranges[model.predictors.get(relation).channel];
        double level = range < 0
                ? gauge.mean()
                : model.predictors.get(range).relation.constant() + tests.residuals.offsets[range];
        double low = Math.min(gauge.low(), level);
        double high = Math.max(gauge.high(), level);
        double reading = tests.reading(relation);
        return Math.max(
                Math.min(gauge.low() >= 0 ? Math.max(0, low) : low, reading),
                Math.min(Math.max(high, reading), tests.residuals.expected[relation]));
    }

    double margin(RelationTests tests, int relation) {
        return Math.min(NORMAL_SIGMAS * tests.residuals.deviations[relation], Float.MAX_VALUE);
    }

    /** Explains the relation {@code first}, and names the channels of the {@code others}. */
    Finding finding(RelationTests tests, int first, List<Integer> others, long onsetMicros) {
        Relation broken = model.predictors.get(first).relation;
        Gauge gauge = gauge(first);
        String cause;
        String contrast;
        if (!broken.terms().isEmpty()) {
            cause = "inconsistent";
            contrast = " where " + (usesOthers(broken) ? "the plant's other" : "its own earlier") + " readings imply "
                    + expectedText(tests, first);
        } else if (gauge.isConstant() || gauge.discrete()) {
            cause = "new-state";
            contrast = tests.residuals.offsets[first] != 0
                    ? ", but of late it was " + expectedText(tests, first)
                    : ", but in the history it was " + (gauge.isConstant() ? "always " : "mostly ")
                            + Text.number(tests.residuals.expected[first]);
        } else {
            cause = "out-of-range";
            contrast = ", far from its " + (broken.drifts() ? "recent " : "usual ") + expectedText(tests, first)
                    + " (the history ran from " + Text.number(gauge.low()) + " to " + Text.number(gauge.high()) + ")";
        }
        String also = others.stream()
                .limit(2)
                .map(relation -> Text.quote(gauge(relation).name()) + " (" + Text.number(tests.reading(relation))
                        + ", expected " + expectedText(tests, relation) + ")")
                .collect(Collectors.joining(" and "));
        return new Finding(
                cause,
                onsetMicros,
                Stream.concat(Stream.of(first), others.stream())
                        .map(relation -> gauge(relation).name())
                        .toList(),
                Text.quote(gauge.name()) + " reads " + Text.number(tests.reading(first)) + contrast
                        + (also.isEmpty() ? "" : "; also check " + also) + ".");
    }

    private static boolean usesOthers(Relation relation) {
        return relation.terms().stream()
                .anyMatch(term -> !term.form().isDaily() && term.source() != relation.channel());
    }

    /** An expectation without the digits that its uncertainty makes meaningless. */
    private String expectedText(RelationTests tests, int relation) {
        double expected = expected(tests, relation);
        double beyond = tests.residuals.expected[relation] - expected;
        double unit = Math.pow(10, Math.floor(Math.log10(margin(tests, relation))) - 1);
        String text = Text.number(Math.rint(expected / unit) * unit + 0.0);
        if (Math.abs(beyond) <= margin(tests, relation) || expected == 0) {
            return text;
        }
        return (beyond < 0 ? "under " : "over ") + text;
    }

    private Gauge gauge(int relation) {
        return model.plant.gauges().get(model.predictors.get(relation).channel);
    }
}
