package dev.tocsin.detectors.grid.auto;

import dev.tocsin.detectors.Channels;
import dev.tocsin.detectors.Evidence;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.grid.detector.Diagnosis;
import dev.tocsin.detectors.grid.residual.Fault;
import dev.tocsin.detectors.grid.residual.Residuals;
import dev.tocsin.detectors.grid.residual.StateEstimator;
import dev.tocsin.detectors.state.Fields;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The faults that one series has set aside, so that the rest of its grid is tested, and learned, as if they were not there. */
final class Quarantine {
    private final List<QuarantinedFault> held = new ArrayList<>();
    private List<Fault> faults = List.of();

    List<Fault> faults() {
        return faults;
    }

    int size() {
        return held.size();
    }

    QuarantinedFault get(int place) {
        return held.get(place);
    }

    Stream<QuarantinedFault> on(int track) {
        return held.stream().filter(fault -> fault.track == track);
    }

    /** Whether so many more leave a degree of freedom of these to test. */
    boolean hasRoom(int more, int degrees) {
        return held.size() + more <= Residuals.MOST_FAULTS && more < degrees;
    }

    /** Sets aside the faults of a diagnosis. See the fields of {@link QuarantinedFault}. */
    void add(Diagnosis found, int track, boolean movesVoltages, IntToDoubleFunction absorbedMw) {
        List<String> named = found.finding().channels();
        for (Fault fault : found.faults()) {
            QuarantinedFault added = new QuarantinedFault();
            added.fault = fault;
            added.track = track;
            added.movesVoltages = movesVoltages;
            added.noisy = found.finding().cause().equals("noise");
            added.onsetMicros = found.finding().onsetMicros();
            if (!fault.isBranch()) {
                added.absorbedMw = absorbedMw.applyAsDouble(fault.meter());
                added.twins = fault.equals(found.faults().get(0))
                        ? List.copyOf(named.subList(found.faults().size(), named.size()))
                        : List.of();
            }
            held.add(added);
        }
        list();
    }

    /** The name of a fault's meter, and then those of the others on its track. */
    List<String> namesBeside(QuarantinedFault first, Channels meters) {
        return Stream.concat(Stream.of(first), on(first.track))
                .map(other -> meters.names().get(other.fault.meter()))
                .toList();
    }

    void removeIf(Predicate<QuarantinedFault> gone) {
        held.removeIf(gone);
        list();
    }

    private void list() {
        faults = held.stream().map(fault -> fault.fault).toList();
    }

    /** Has each fault take the sample just judged. */
    void observe(
            StateEstimator estimator, Residuals residuals, double threshold, boolean gridUnsettled, long timeMicros) {
        boolean flowsKnown = false;
        for (int place = 0; place < held.size(); place++) {
            if (faults.get(place).isBranch() && !flowsKnown) {
                estimator.flows(residuals, residuals.flows);
                flowsKnown = true;
            }
            held.get(place).observe(place, estimator, residuals, threshold, gridUnsettled, timeMicros);
        }
    }

    /** Whether a branch that moves the voltages has just switched back. */
    boolean hasRecoveredBranch() {
        for (int place = 0; place < held.size(); place++) {
            if (held.get(place).movesVoltages && held.get(place).hasRecovered()) {
                return true;
            }
        }
        return false;
    }

    /** Frees the faults that have recovered or become known offsets. Returns whether a meter's added noise is now normal. */
    boolean release(AdaptiveEstimation estimation) {
        boolean noisier = false;
        for (int place = held.size() - 1; place >= 0; place--) {
            QuarantinedFault fault = held.get(place);
            if (fault.hasRecovered() || fault.isKnownOffset()) {
                if (!fault.hasRecovered()) {
                    estimation.acceptOffset(fault.fault.meter(), fault.offsetMw());
                    noisier |= fault.noisy;
                } else if (!fault.fault.isBranch()) {
                    estimation.moveLevel(fault.fault.meter(), fault.givenBackMw());
                }
                held.remove(place);
                list();
            }
        }
        return noisier;
    }

    /** For charts: what the other meters imply for each one that is set aside. */
    void expectations(Sample sample, Channels meters, double[] expectedMw, double[] marginMw) {
        for (QuarantinedFault fault : held) {
            Evidence shown = fault.evidence();
            int position = sample.channels().indexOf(meters.names().get(fault.fault.meter()));
            if (position >= 0 && shown.high() > shown.expected() && !fault.fault.isBranch()) {
                expectedMw[position] = sample.value(position) - (shown.observed() - shown.expected());
                marginMw[position] = shown.high() - shown.expected();
            }
        }
    }

    void transfer(Fields fields) {
        int count = fields.length(held.size());
        if (fields.isLoading()) {
            held.clear();
            Stream.generate(QuarantinedFault::new).limit(count).forEach(held::add);
        }
        held.forEach(fault -> fault.transfer(fields));
        list();
    }
}
