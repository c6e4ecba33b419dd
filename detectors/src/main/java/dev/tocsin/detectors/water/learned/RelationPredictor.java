package dev.tocsin.detectors.water.learned;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.water.Relation;
import dev.tocsin.detectors.water.Relation.Regime;
import dev.tocsin.detectors.water.Relation.Term;
import java.util.BitSet;
import java.util.List;

/** A {@link Relation} laid out in arrays, to be evaluated at every sample. Immutable. */
@Internal
public final class RelationPredictor {
    final Relation relation;
    final int channel;
    private final int channels;
    private final int[] positions;
    private final double[] coefficients;
    private final BitSet involved = new BitSet();

    public RelationPredictor(Relation relation, int channels) {
        this.relation = relation;
        this.channel = relation.channel();
        this.channels = channels;
        this.positions = relation.terms().stream()
                .mapToInt(term -> FeatureVector.position(term.form(), term.source(), channels))
                .toArray();
        this.coefficients =
                relation.terms().stream().mapToDouble(Term::coefficient).toArray();
        involved.set(channel);
        relation.terms().stream().filter(term -> !term.form().isDaily()).forEach(term -> involved.set(term.source()));
    }

    public static List<RelationPredictor> of(List<Relation> relations, int channels) {
        return relations.stream()
                .map(relation -> new RelationPredictor(relation, channels))
                .toList();
    }

    /** Whether an error in this channel breaks the relation. */
    boolean involves(int other) {
        return involved.get(other);
    }

    public double predict(double[] features) {
        double sum = relation.constant();
        for (int i = 0; i < positions.length; i++) {
            sum += coefficients[i] * features[positions[i]];
        }
        return sum;
    }

    /** The standard deviation of the residual now, if every reading were there. */
    double deviation(FeatureVector features, boolean[] on, boolean[] wasOn) {
        double noise = relation.noise();
        List<Regime> regimes = relation.regimes();
        for (int i = 0; i < regimes.size(); i++) {
            Regime regime = regimes.get(i);
            int source = regime.channel();
            boolean unknown = (regime.condition() != Relation.Condition.WAS_ON && features.doubt[source] > 0)
                    || (regime.condition() != Relation.Condition.ON && features.doubt[channels + source] > 0);
            noise *= unknown
                    ? Math.max(regime.then(), regime.otherwise())
                    : regime.condition().holds(on[source], wasOn[source]) ? regime.then() : regime.otherwise();
        }
        noise = Math.max(noise, relation.leastNoise());
        double variance = noise * noise + features.rounding[channel] * features.rounding[channel];
        for (int i = 0; i < positions.length; i++) {
            double rounding = coefficients[i] * features.rounding[positions[i]];
            variance += rounding * rounding;
        }
        return Math.sqrt(variance);
    }

    /** What missing readings add to that. It is added whole, not in squares, as it is not independent of the residual. */
    double doubt(FeatureVector features) {
        double doubt = 0;
        for (int i = 0; i < positions.length; i++) {
            doubt += Math.abs(coefficients[i]) * features.doubt[positions[i]];
        }
        return doubt;
    }

    /** Adds how the terms move the residual with each channel's present reading, and with its previous one. */
    void addSlopes(double[] features, double[] slopes) {
        for (int i = 0; i < positions.length; i++) {
            int position = positions[i];
            if (position < 2 * channels) {
                slopes[position] -= coefficients[i];
            } else if (position < 4 * channels) {
                slopes[position - 2 * channels] -= 2 * coefficients[i] * features[position - 2 * channels];
            }
        }
    }
}
