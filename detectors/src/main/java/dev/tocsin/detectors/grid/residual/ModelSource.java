package dev.tocsin.detectors.grid.residual;

import dev.tocsin.detectors.Channels;
import dev.tocsin.detectors.Fingerprint;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.state.Pages;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Residuals from our own state estimate, for whichever of a model's meters a series has. */
@Internal
public final class ModelSource implements ResidualSource {
    private static final int MOST_METER_SETS = 16;

    private final MeterModel model;
    private final LruMemo<BitSet, StateEstimator> estimators;
    private final Deque<BitSet> described = new ArrayDeque<>();

    ModelSource(MeterModel model) {
        this.model = model;
        estimators = new LruMemo<>(MOST_METER_SETS, set -> new StateEstimator(model, set));
    }

    @Override
    public Reader newReader(Pages pages) {
        ActiveMeterSet meters = newMeterSet(pages);
        return model.hasNoiseShares() ? new ProportionalNoiseReader(meters, new MeterWeights(model, pages)) : meters;
    }

    public ActiveMeterSet newMeterSet(Pages pages) {
        return new ActiveMeterSet(model, estimators::get, pages);
    }

    public MeterModel model() {
        return model;
    }

    @Override
    public int capacity() {
        return model.names().size();
    }

    @Override
    public boolean isNoiseStated() {
        return model.isNoiseStated();
    }

    @Override
    public int degrees(Channels channels) {
        return estimators.get(setOf(channels)).degrees();
    }

    @Override
    public Fingerprint fingerprint() {
        return model.fingerprint();
    }

    @Override
    public @Nullable String refuse(Channels channels) {
        return MeterReader.refuse(model.names(), channels);
    }

    private BitSet setOf(Channels channels) {
        BitSet set = new BitSet();
        channels.names().stream()
                .mapToInt(model.names()::indexOf)
                .filter(meter -> meter >= 0)
                .forEach(set::set);
        return set;
    }

    @Override
    public List<String> notes(Channels channels) {
        BitSet set = setOf(channels);
        return isWorthDescribing(set) ? Coverage.of(model, estimators.get(set)).sentences() : List.of();
    }

    /** A producer that leaves missing meters out makes a new set at every sample, and each would be factorised. */
    private synchronized boolean isWorthDescribing(BitSet set) {
        if (described.contains(set)) {
            return true;
        }
        for (BitSet earlier : described) {
            BitSet difference = (BitSet) set.clone();
            difference.xor(earlier);
            if (difference.cardinality() <= earlier.cardinality() / 10) {
                return false;
            }
        }
        if (described.size() == MOST_METER_SETS) {
            described.removeFirst();
        }
        return described.add(set);
    }
}
