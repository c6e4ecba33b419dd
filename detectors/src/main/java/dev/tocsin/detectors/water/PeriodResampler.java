package dev.tocsin.detectors.water;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.settings.SettingException;
import dev.tocsin.detectors.state.Fields;
import java.time.Duration;

/** Keeps a series on its model's sampling period: it thins faster data, and notices gaps. */
@Internal
public final class PeriodResampler {
    private static final long NEVER = Long.MIN_VALUE;

    /** How a sample stands to the last one that was used. */
    public enum Step {
        /** A later sample will be nearer to the time that is due. */
        EARLY,
        /** One period later. */
        NEXT,
        /** The first sample, or one after a gap. */
        RESTART
    }

    private final long periodMicros;
    private long usedMicros = NEVER;
    private long seenMicros = NEVER;

    public PeriodResampler(Duration period) {
        this.periodMicros = Micros.of(period);
    }

    public static void requireValid(Duration period) {
        if (Micros.of(period) <= 0 || period.toDays() > 366) {
            throw new SettingException("period", "must be above zero and at most a year");
        }
    }

    /** Whether two samples this far apart are neighbours, allowing for a historian's jitter. */
    public static boolean isOnePeriod(long elapsedMicros, long periodMicros) {
        return Math.abs(elapsedMicros - periodMicros) <= periodMicros / 4;
    }

    public Step advance(long timeMicros) {
        boolean first = usedMicros == NEVER;
        long elapsed = timeMicros - usedMicros;
        long stride = timeMicros - seenMicros;
        seenMicros = timeMicros;
        if (!first && elapsed + stride / 2 < periodMicros) {
            return Step.EARLY;
        }
        usedMicros = timeMicros;
        return !first && isOnePeriod(elapsed, periodMicros) ? Step.NEXT : Step.RESTART;
    }

    /** The time of the latest sample used, less so many periods. */
    public long periodsAgo(int periods) {
        return usedMicros - periods * periodMicros;
    }

    public void transfer(Fields fields) {
        usedMicros = fields.of(usedMicros);
        seenMicros = fields.of(seenMicros);
    }
}
