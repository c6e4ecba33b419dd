package dev.tocsin.detectors.grid.residual;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.PagedFloats;
import dev.tocsin.detectors.state.PagedLongs;
import dev.tocsin.detectors.state.Pages;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The meters that one series has lately had, and their estimator. Those that a sample lacks are {@link MissingMeters} in that
 * set, so they cost no factorisation. The set follows from the series' samples alone: a meter joins with its first
 * reading, and leaves after a whole round without one.
 */
@Internal
public final class ActiveMeterSet implements ResidualSource.Reader {
    private static final int ROUND = 128;
    /** Beyond this many gaps, a new factorisation is the cheaper. */
    private static final int MOST_GAPS = 128;
    /** New offsets move a quarter of the way at each of this many samples. */
    private static final int SETTLING = 48;

    private final MeterModel model;
    private final Function<BitSet, StateEstimator> estimators;
    private final MeterReader map = new MeterReader();
    private final PagedLongs members;
    private final PagedLongs heardThisRound;
    /** What each meter's reading has been accepted to be off by, in MW. */
    private final PagedFloats offsets;

    private final long[] present;
    private @Nullable StateEstimator estimator;
    private int generation;
    private int intoRound;
    private boolean hasOffsets;
    private int settling;

    ActiveMeterSet(MeterModel model, Function<BitSet, StateEstimator> estimators, Pages pages) {
        this.model = model;
        this.estimators = estimators;
        present = new long[(model.names().size() + Long.SIZE - 1) / Long.SIZE];
        members = pages.longs(present.length);
        heardThisRound = pages.longs(present.length);
        offsets = pages.floats(model.names().size());
    }

    @Override
    public @Nullable Residuals read(Sample sample) {
        Residuals residuals = gather(sample);
        space().measure(residuals);
        return learnsOffsets(space(), residuals) ? null : residuals;
    }

    /** This thread's residuals, holding only the sample's readings less their accepted offsets. */
    public Residuals gather(Sample sample) {
        Residuals residuals = map.readings(sample, model.names());
        call(residuals.readings);
        if (hasOffsets) {
            for (int meter : space().meters()) {
                residuals.readings[meter] -= offsets.get(meter);
            }
        }
        return residuals;
    }

    /** Whether new offsets are being learned, in which case these residuals go into them. */
    public boolean learnsOffsets(StateEstimator measuredBy, Residuals residuals) {
        if (settling == 0) {
            return false;
        }
        settling--;
        for (int meter : measuredBy.meters()) {
            offsets.set(meter, offsets.get(meter) + residuals.weighed[meter] * measuredBy.noiseMw(meter) / 4);
        }
        return true;
    }

    /** What {@link #gather} takes off a meter's readings. */
    public double acceptedMw(int meter) {
        return hasOffsets ? offsets.get(meter) : 0;
    }

    public void acceptOffset(int meter, double mw) {
        hasOffsets = true;
        offsets.set(meter, offsets.get(meter) + mw);
    }

    public void forgetOffsets() {
        for (int meter = 0; hasOffsets && meter < offsets.length(); meter++) {
            offsets.set(meter, 0);
        }
        hasOffsets = false;
        settling = 0;
    }

    private void call(double[] readings) {
        Arrays.fill(present, 0);
        for (int meter = 0; meter < offsets.length(); meter++) {
            present[meter / Long.SIZE] |= Double.isNaN(readings[meter]) ? 0 : 1L << meter;
        }
        int gaps = 0;
        for (int word = 0; word < present.length; word++) {
            gaps += Long.bitCount(members.get(word) & ~present[word]);
        }
        intoRound = (intoRound + 1) % ROUND;
        boolean changed = false;
        for (int word = 0; word < present.length; word++) {
            long heard = heardThisRound.get(word) | present[word];
            long staying = gaps > MOST_GAPS ? 0 : intoRound == 0 ? members.get(word) & heard : members.get(word);
            changed |= (staying | present[word]) != members.get(word);
            members.set(word, staying | present[word]);
            heardThisRound.set(word, intoRound == 0 ? 0 : heard);
        }
        if (changed) {
            generation++;
            estimator = null;
        }
    }

    @Override
    public StateEstimator space() {
        if (estimator == null) {
            estimator = estimators.apply(BitSet.valueOf(
                    IntStream.range(0, present.length).mapToLong(members::get).toArray()));
        }
        return estimator;
    }

    @Override
    public int generation() {
        return generation;
    }

    @Override
    public void relearn() {
        hasOffsets = true;
        settling = SETTLING;
    }

    @Override
    public void transfer(Fields fields) {
        generation = fields.of(generation);
        intoRound = fields.of(intoRound);
        hasOffsets = fields.of(hasOffsets);
        settling = fields.of(settling);
    }
}
