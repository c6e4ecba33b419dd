package dev.tocsin.traces.water;

import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.water.Gauge;
import dev.tocsin.detectors.water.LearnedPlant;
import dev.tocsin.detectors.water.Relation;
import dev.tocsin.detectors.water.Relation.Regime;
import dev.tocsin.detectors.water.Relation.Term;
import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** Writes a model file of the type {@code learned}. Reading it gives back exactly the plant. */
final class LearnedWriter {
    private static final int PEAKS_PER_LINE = 16;
    private static final String HEADER = """
            # Parity relations that `tocsin fit` learned from attack-free history. Use it as --model.
            #
            # A relation expects its channel to be the constant plus the terms. A term is a coefficient times a reading's
            # distance from its mean (now or one period earlier, plain or squared), or times a wave of so many cycles a day.
            # A discrete channel is expected at the nearer of low and high, and one whose low is 0 never below that.
            # The noise is the usual error. Each regime multiplies it by its first factor while its condition holds, and by
            # its second otherwise. A relation with a drift follows the level of its error, at most that far either way.
            # The limit of a window of 1, 4 or 12 samples is its tail's first number plus the threshold times the second, in
            # units of the noise. The number of held-out blocks turns a false-alarm budget into that threshold.
            """;

    private final LearnedPlant plant;
    private final StringBuilder out = new StringBuilder(HEADER);

    private LearnedWriter(LearnedPlant plant) {
        this.plant = plant;
    }

    static String write(LearnedPlant plant) {
        return new LearnedWriter(plant).text();
    }

    private String text() {
        line("type: " + WaterModelFile.LEARNED);
        line("version: " + (plant.heldOut().hasOwnLimits() ? WaterModelFile.OWN_LIMITS : 1));
        line("period: "
                + BigDecimal.valueOf(Micros.of(plant.period()), 6)
                        .stripTrailingZeros()
                        .toPlainString() + "s");
        line("zone: " + quoted(plant.zone().getId()));
        line("\nchannels:");
        for (Gauge gauge : plant.gauges()) {
            line("  - {name: " + quoted(gauge.name()) + ", mean: " + number(gauge.mean()) + ", low: "
                    + number(gauge.low())
                    + ", high: " + number(gauge.high()) + ", resolution: " + number(gauge.resolution()) + ", discrete: "
                    + gauge.discrete() + "}");
        }
        line("\nrelations:");
        plant.relations().forEach(this::relation);
        line("\nheld-out:");
        line("  samples: " + plant.heldOut().samples());
        if (plant.heldOut().hasOwnLimits()) {
            line("  blocks: " + plant.heldOut().blocks());
        }
        out.append("  peaks: [");
        List<Double> peaks = plant.heldOut().peaks();
        for (int i = 0; i < peaks.size(); i++) {
            out.append(i == 0 ? "" : i % PEAKS_PER_LINE == 0 ? ",\n    " : ", ").append(number(peaks.get(i)));
        }
        line("]");
        return out.toString();
    }

    private void relation(Relation relation) {
        line("  - channel: " + channel(relation.channel()));
        line("    constant: " + number(relation.constant()));
        if (!relation.terms().isEmpty()) {
            line("    terms:");
        }
        for (Term term : relation.terms()) {
            line("      - [" + number(term.coefficient()) + ", " + WaterModelFile.word(term.form()) + ", "
                    + (term.form().isDaily() ? Integer.toString(term.source()) : channel(term.source())) + "]");
        }
        line("    noise: " + number(relation.noise()));
        line("    least-noise: " + number(relation.leastNoise()));
        if (relation.drifts()) {
            line("    drift: " + number(relation.drift()));
        }
        if (!relation.regimes().isEmpty()) {
            line("    regimes:");
        }
        for (Regime regime : relation.regimes()) {
            line("      - [" + channel(regime.channel()) + ", " + WaterModelFile.word(regime.condition()) + ", "
                    + number(regime.then()) + ", " + number(regime.otherwise()) + "]");
        }
        line(relation.tails().stream()
                .map(tail -> "[" + number(tail.start()) + ", " + number(tail.spread()) + "]")
                .collect(Collectors.joining(", ", "    tails: [", "]")));
    }

    private void line(String text) {
        out.append(text).append('\n');
    }

    private String channel(int position) {
        return quoted(plant.gauges().get(position).name());
    }

    private static String number(double value) {
        BigDecimal shortest = BigDecimal.valueOf(value).stripTrailingZeros();
        return Math.abs(value) >= 1 && Math.abs(value) < 1e15 ? shortest.toPlainString() : shortest.toString();
    }

    /** A double-quoted scalar in which all but plain letters, digits and ASCII signs is escaped. */
    private static String quoted(String text) {
        StringBuilder quoted = new StringBuilder("\"");
        text.codePoints().forEach(c -> {
            if (c == '"' || c == '\\') {
                quoted.append('\\').appendCodePoint(c);
            } else if ((c >= ' ' && c <= '~') || (Character.isBmpCodePoint(c) && Character.isLetterOrDigit(c))) {
                quoted.appendCodePoint(c);
            } else {
                quoted.append(String.format(Locale.ROOT, Character.isBmpCodePoint(c) ? "\\u%04x" : "\\U%08x", c));
            }
        });
        return quoted.append('"').toString();
    }
}
