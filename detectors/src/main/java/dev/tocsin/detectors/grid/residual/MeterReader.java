package dev.tocsin.detectors.grid.residual;

import dev.tocsin.detectors.ChannelMap;
import dev.tocsin.detectors.Channels;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Text;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads a grid's meters from its samples, and refuses a channel that is no meter. */
final class MeterReader {
    private final ChannelMap map = ChannelMap.exact();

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
        Residuals residuals = Residuals.empty(meters.size());
        map.read(sample, meters, residuals.readings);
        return residuals;
    }
}
