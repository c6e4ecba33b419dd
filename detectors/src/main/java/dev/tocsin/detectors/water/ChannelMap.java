package dev.tocsin.detectors.water;

import dev.tocsin.detectors.Channels;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Text;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Puts a sample's readings into a model's order of channels, by name. */
final class ChannelMap {
    /** Readings are held within this, so that their squares and sums stay finite. */
    private static final double LARGEST = 1e30;

    private static final int MOST_LISTED = 8;

    private final List<String> names;
    private final int[] positions;
    private @Nullable Channels channels;

    ChannelMap(List<String> names) {
        this.names = names;
        this.positions = new int[names.size()];
    }

    /** Fills {@code readings}, with NaN for a channel that the sample lacks, and returns how many have a value. */
    int read(Sample sample, double[] readings) {
        if (!sample.channels().equals(channels)) {
            channels = sample.channels();
            for (int i = 0; i < positions.length; i++) {
                positions[i] = sample.channels().indexOf(names.get(i));
            }
        }
        int present = 0;
        for (int i = 0; i < positions.length; i++) {
            readings[i] = positions[i] < 0 ? Double.NaN : bounded(sample.value(positions[i]));
            present += Double.isNaN(readings[i]) ? 0 : 1;
        }
        return present;
    }

    /** Where the latest sample had a channel of the model, or -1. */
    int position(int channel) {
        return positions[channel];
    }

    static double bounded(double value) {
        return Math.max(-LARGEST, Math.min(LARGEST, value));
    }

    static List<String> absent(List<String> known, Channels channels) {
        return known.stream().filter(name -> channels.indexOf(name) < 0).toList();
    }

    /** A note about the columns that the model does not know, if there are any. */
    static List<String> ignoredNote(List<String> known, Channels channels) {
        List<String> unknown = absent(channels.names().stream().sorted().toList(), Channels.of(known));
        return unknown.isEmpty()
                ? List.of()
                : List.of("Ignoring " + Text.count(unknown.size(), "column") + " that the model does not know: "
                        + listed(unknown) + ".");
    }

    /** Names in quotes, cut short if there are many. */
    static String listed(List<String> names) {
        return names.stream().limit(MOST_LISTED).map(Text::quote).collect(Collectors.joining(", "))
                + (names.size() > MOST_LISTED ? " and " + (names.size() - MOST_LISTED) + " more" : "");
    }
}
