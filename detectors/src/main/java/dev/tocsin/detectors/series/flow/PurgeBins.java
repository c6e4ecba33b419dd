package dev.tocsin.detectors.series.flow;

import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.state.Fields;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * The bins of an exporter that writes out its totals at a steady cadence, as pmacct does. Each purge gives one rate: its
 * packets over the time since the purge before. A key with no packets is not in a purge, so a gap of several cadences
 * holds zeros. Records that come close together are one purge, which takes a while to write.
 */
final class PurgeBins implements PacketBins {
    /** The span of a key's first purge until a second shows it: the longest in common use, so no rise is overstated. */
    private static final long ASSUMED_MICROS = 300 * Micros.SECOND;

    /** Packets that fill a whole gap at the last rate, within this factor, are a purge that came late, or a new cadence. */
    private static final double SAME_RATE = 1.25;

    private static final long NONE = Long.MIN_VALUE;

    private final long graceMicros;
    private final long intervalMicros;

    /** About three quarters of an interval. It ends between whole seconds, where no purge falls. */
    private final long windowMicros;

    private final PurgeCadence cadence = new PurgeCadence();
    private final List<Purge> open = new ArrayList<>(0);
    private final Sample rate = new Sample();

    /** The first record of the latest final purge; how far that and the zeros after it reach; the latest rate's stamp. */
    private long purgedMicros = NONE;

    private long coveredMicros = NONE;
    private long finalMicros;

    /** The distance between zeros: the cadence, or until that is known the first purge's span. */
    private long stepMicros;

    private double lastRate;
    private double lastSampling = 1;
    private int zeros;

    private static final class Purge {
        long firstMicros;
        long lastMicros;
        /** No packet is older than this, if the records have a start. */
        long earliestMicros = Long.MAX_VALUE;

        double packets;
        double sampling;

        void transfer(Fields fields) {
            firstMicros = fields.of(firstMicros);
            lastMicros = fields.of(lastMicros);
            earliestMicros = fields.of(earliestMicros);
            packets = fields.of(packets);
            sampling = fields.of(sampling);
        }
    }

    PurgeBins(long graceMicros, long intervalMicros, long finalMicros) {
        this.graceMicros = graceMicros;
        this.intervalMicros = intervalMicros;
        this.windowMicros =
                intervalMicros * 3 / 4 / Micros.SECOND * Micros.SECOND + Math.min(intervalMicros, Micros.SECOND) / 2;
        this.finalMicros = finalMicros;
    }

    @Override
    public long finalMicros() {
        return coveredMicros == NONE ? finalMicros : Math.max(finalMicros, coveredMicros + windowMicros - 1);
    }

    @Override
    public boolean isLate(Counted flow) {
        return flow.endMicros <= finalMicros();
    }

    @Override
    public boolean releaseOne(long clockMicros, Consumer<Sample> rates) {
        long until = clockMicros - Math.max(graceMicros, windowMicros);
        if (open.isEmpty()) {
            return releaseZero(until, rates);
        }
        Purge next = open.get(0);
        boolean awaitsSecond = purgedMicros == NONE
                && open.size() == 1
                && clockMicros - next.firstMicros <= PurgeCadence.LONGEST_MICROS;
        boolean isWhole = next.firstMicros <= until;
        if (!(isWhole ? fillsGap(next) : mayFillGap(next)) && releaseZero(Math.min(until, next.firstMicros), rates)) {
            return true;
        } else if (awaitsSecond || !isWhole) {
            return false;
        }
        emitFirst(rates);
        return true;
    }

    /** Passes on a zero if a whole purge was missed before this time. */
    private boolean releaseZero(long untilMicros, Consumer<Sample> rates) {
        if (purgedMicros == NONE || zeros >= MOST_ZEROS || untilMicros - coveredMicros < stepMicros * 3 / 2) {
            return false;
        }
        zeros++;
        coveredMicros += stepMicros;
        finalMicros = Math.max(finalMicros + 1, coveredMicros);
        rates.accept(asRate(rate, finalMicros, 0, lastSampling, stepMicros));
        return true;
    }

    private boolean fillsGap(Purge purge) {
        return mayFillGap(purge) && ratioOverGap(purge) > 1 / SAME_RATE;
    }

    private boolean mayFillGap(Purge purge) {
        return ratioOverGap(purge) < SAME_RATE;
    }

    /** The purge's rate if it were spread over all of the gap before it, as a multiple of the last rate; else NaN. */
    private double ratioOverGap(Purge purge) {
        long gap = purge.firstMicros - purgedMicros;
        return purgedMicros == NONE || zeros > 0 || gap > ASSUMED_MICROS + intervalMicros || gap < stepMicros * 3 / 2
                ? Double.NaN
                : purge.packets / Micros.toSeconds(gap) / lastRate;
    }

    private void emitFirst(Consumer<Sample> rates) {
        Purge purge = open.get(0);
        long span = spanOf(0);
        if (purgedMicros != NONE) {
            cadence.learn(Math.min(purge.firstMicros - purgedMicros, reachOf(purge)));
        }
        open.remove(0);
        stepMicros =
                Math.max(windowMicros, cadence.isKnown() ? cadence.micros() : purgedMicros == NONE ? span : stepMicros);
        purgedMicros = purge.firstMicros;
        coveredMicros = purge.firstMicros;
        finalMicros = Math.max(finalMicros + 1, purge.lastMicros);
        zeros = 0;
        lastSampling = purge.packets > 0 ? purge.sampling : lastSampling;
        lastRate = asRate(rate, finalMicros, purge.packets, lastSampling, span).value();
        rates.accept(rate);
    }

    /** The time over which an open purge's packets came. */
    private long spanOf(int index) {
        Purge purge = open.get(index);
        long span;
        if (index == 0 && purgedMicros == NONE) {
            long gap = open.size() > 1 ? open.get(1).firstMicros - purge.firstMicros : Long.MAX_VALUE;
            boolean hasStart = purge.earliestMicros != Long.MAX_VALUE;
            span = gap <= PurgeCadence.LONGEST_MICROS ? gap : hasStart ? Long.MAX_VALUE : ASSUMED_MICROS;
        } else if (index == 0 && fillsGap(purge)) {
            return purge.firstMicros - purgedMicros;
        } else {
            long gap = purge.firstMicros - (index == 0 ? coveredMicros : open.get(index - 1).firstMicros);
            long step = purgedMicros == NONE ? Math.min(gap, ASSUMED_MICROS) : stepMicros;
            long rest = gap < step * 3 / 2 ? gap : (gap - step / 2) % step + step / 2;
            span = Math.abs(rest - step) <= Math.min(intervalMicros, step / 4) ? step : rest;
        }
        return Math.max(windowMicros, Math.min(span, reachOf(purge)));
    }

    private long reachOf(Purge purge) {
        return purge.earliestMicros == Long.MAX_VALUE
                ? Long.MAX_VALUE
                : Math.max(intervalMicros, purge.lastMicros - purge.earliestMicros);
    }

    private static Sample asRate(Sample sample, long time, double packets, double sampling, long spanMicros) {
        double seconds = Micros.toSeconds(spanMicros);
        return sample.set(time, PacketBins.finite(packets / seconds)).inStepsOf(PacketBins.finite(sampling / seconds));
    }

    @Override
    public double add(Counted flow, long clockMicros, Consumer<Sample> rates, Sample atLeast) {
        Purge purge = count(flow);
        release(clockMicros, rates);
        int at = open.lastIndexOf(purge);
        long span = at == 0 && mayFillGap(purge) ? purge.firstMicros - purgedMicros : spanOf(at);
        asRate(atLeast, purge.lastMicros, purge.packets, purge.sampling, span);
        return 0;
    }

    private Purge count(Counted flow) {
        int at = open.size();
        while (at > 0 && open.get(at - 1).firstMicros > flow.endMicros) {
            at--;
        }
        if (at > 0 && flow.endMicros - open.get(at - 1).firstMicros < windowMicros) {
            at--;
        } else if (at == open.size() || open.get(at).firstMicros - flow.endMicros >= windowMicros) {
            open.add(at, new Purge());
            open.get(at).firstMicros = flow.endMicros;
            open.get(at).lastMicros = flow.endMicros;
        }
        Purge purge = open.get(at);
        purge.lastMicros = Math.max(purge.lastMicros, flow.endMicros);
        if (flow.spanMicros > 0) {
            long reach = (long) Math.min(flow.spanMicros, 24.0 * PurgeCadence.LONGEST_MICROS);
            purge.earliestMicros = Math.min(purge.earliestMicros, flow.endMicros - reach);
        }
        purge.sampling = PacketBins.meanSampling(purge.sampling, purge.packets, flow.sampling, flow.packets);
        purge.packets = PacketBins.finite(purge.packets + flow.packets);
        return purge;
    }

    /** A purge is whole once it has been written, so it shows a drop as well as a rise. */
    @Override
    public void flush(Consumer<Sample> rates) {
        while (isHolding()) {
            releaseOne(Long.MAX_VALUE / 2, rates);
        }
    }

    @Override
    public boolean isHolding() {
        return !open.isEmpty();
    }

    @Override
    public double openPackets() {
        return open.stream().mapToDouble(purge -> purge.packets).sum();
    }

    @Override
    public long holdMicros() {
        boolean awaitsSecond = purgedMicros == NONE && open.size() == 1;
        return Math.max(graceMicros, awaitsSecond ? PurgeCadence.LONGEST_MICROS : 0) + intervalMicros;
    }

    @Override
    public void scale(double sampling) {
        for (Purge purge : open) {
            purge.packets = PacketBins.finite(purge.packets * sampling);
            purge.sampling = sampling;
        }
    }

    @Override
    public void transfer(Fields fields) {
        cadence.transfer(fields);
        purgedMicros = fields.of(purgedMicros);
        coveredMicros = fields.of(coveredMicros);
        finalMicros = fields.of(finalMicros);
        stepMicros = fields.of(stepMicros);
        lastRate = fields.of(lastRate);
        lastSampling = fields.of(lastSampling);
        zeros = fields.of(zeros);
        int count = fields.length(open.size());
        for (int i = 0; i < count; i++) {
            if (i == open.size()) {
                open.add(new Purge());
            }
            open.get(i).transfer(fields);
        }
    }
}
