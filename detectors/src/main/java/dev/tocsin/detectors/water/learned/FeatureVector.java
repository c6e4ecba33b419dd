package dev.tocsin.detectors.water.learned;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.water.Gauge;
import dev.tocsin.detectors.water.Relation;
import dev.tocsin.detectors.water.Relation.Form;
import dev.tocsin.detectors.water.Relation.Term;
import java.time.Instant;
import java.time.ZoneId;
import java.time.zone.ZoneOffsetTransition;
import java.time.zone.ZoneRules;
import java.util.List;

/**
 * Everything that a relation's terms can multiply at one sample, in one vector: a block of all channels for each of the
 * four forms of a reading, then the sines and the cosines of the time of day.
 */
@Internal
public final class FeatureVector {
    private static final List<Form> FORMS = List.of(Form.values());
    private static final long DAY_SECONDS = 86_400;

    public final double[] values;
    /** How far each value may be off because readings are rounded more coarsely than in the history. */
    final double[] rounding;
    /** How far each value may be off because it stands in for a missing reading. */
    final double[] doubt;

    private final List<Gauge> gauges;
    private final int channels;
    private final ZoneRules zone;
    /** The zone's offset, kept with the epoch seconds for which it holds because looking it up allocates. */
    private int offsetSeconds;

    private long offsetFrom;
    private long offsetUntil;

    public FeatureVector(List<Gauge> gauges, ZoneId zone) {
        this.gauges = gauges;
        this.channels = gauges.size();
        this.zone = zone.getRules();
        this.values = new double[4 * channels + 2 * Relation.HARMONICS];
        this.rounding = new double[values.length];
        this.doubt = new double[values.length];
    }

    static int position(Form form, int source, int channels) {
        return switch (form) {
            case NOW -> source;
            case PREVIOUS -> channels + source;
            case NOW_SQUARED -> 2 * channels + source;
            case PREVIOUS_SQUARED -> 3 * channels + source;
            case SINE -> 4 * channels + source - 1;
            case COSINE -> 4 * channels + Relation.HARMONICS + source - 1;
        };
    }

    /** The term that multiplies the value at a position. */
    public static Term term(double coefficient, int position, int channels) {
        int daily = position - 4 * channels;
        return daily < 0
                ? new Term(coefficient, FORMS.get(position / channels), position % channels)
                : new Term(
                        coefficient,
                        daily < Relation.HARMONICS ? Form.SINE : Form.COSINE,
                        daily % Relation.HARMONICS + 1);
    }

    public void setNow(int channel, double reading, double halfStep, double doubted) {
        set(channel, reading - gauges.get(channel).mean(), halfStep, doubted);
    }

    public void setPrevious(int channel, double reading, double halfStep, double doubted) {
        set(channels + channel, reading - gauges.get(channel).mean(), halfStep, doubted);
    }

    private void set(int position, double distance, double halfStep, double doubted) {
        int squared = position + 2 * channels;
        values[position] = distance;
        values[squared] = distance * distance;
        rounding[position] = halfStep;
        rounding[squared] = (2 * Math.abs(distance) + halfStep) * halfStep;
        doubt[position] = doubted;
        doubt[squared] = (2 * Math.abs(distance) + doubted) * doubted;
    }

    public void setTime(long timeMicros) {
        long epochSecond = Math.floorDiv(timeMicros, Micros.SECOND);
        if (epochSecond < offsetFrom || epochSecond >= offsetUntil) {
            Instant instant = Instant.ofEpochSecond(epochSecond);
            ZoneOffsetTransition next = zone.nextTransition(instant);
            offsetSeconds = zone.getOffset(instant).getTotalSeconds();
            offsetFrom = epochSecond;
            offsetUntil = next == null ? Long.MAX_VALUE : next.toEpochSecond();
        }
        long second = Math.floorMod(epochSecond + offsetSeconds, DAY_SECONDS);
        for (int cycles = 1; cycles <= Relation.HARMONICS; cycles++) {
            double angle = 2 * Math.PI * cycles * second / DAY_SECONDS;
            values[position(Form.SINE, cycles, channels)] = StrictMath.sin(angle);
            values[position(Form.COSINE, cycles, channels)] = StrictMath.cos(angle);
        }
    }
}
