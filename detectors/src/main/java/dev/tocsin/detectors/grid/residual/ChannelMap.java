package dev.tocsin.detectors.grid.residual;

import dev.tocsin.detectors.Channels;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Text;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Puts a sample's values in the order of a model's meters, looking names up only when they change. */
final class ChannelMap {
    private Channels given = Channels.NONE;
    private Channels known = Channels.NONE;
    private int[] meterOf = new int[0];

    /** Why a model with these meters cannot take these channels, or null. */
    static @Nullable String refuse(Channels meters, Channels channels) {
        List<String> unknown = channels.names().stream()
                .filter(name -> meters.indexOf(name) < 0)
                .toList();
        if (unknown.isEmpty()) {
            return null;
        }
        return MeterModel.unknown(meters, unknown.get(0))
                + (unknown.size() == 1 ? "" : " (and it lacks " + Text.number(unknown.size() - 1) + " more)")
                + ". Rename the channel, leave it out, or use the model of this grid";
    }

    /** This thread's residuals, holding the sample's readings of these meters. */
    Residuals readings(Sample sample, Channels meters) {
        if (!sample.channels().equals(given) || !meters.equals(known)) {
            given = sample.channels();
            known = meters;
            meterOf = given.names().stream().mapToInt(meters::indexOf).toArray();
        }
        Residuals residuals = Residuals.empty(meters.size());
        for (int position = 0; position < meterOf.length; position++) {
            if (meterOf[position] >= 0) {
                residuals.readings[meterOf[position]] = sample.value(position);
            }
        }
        return residuals;
    }
}
