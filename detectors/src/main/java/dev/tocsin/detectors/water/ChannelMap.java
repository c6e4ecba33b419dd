package dev.tocsin.detectors.water;

import dev.tocsin.detectors.Channels;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Text;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Puts a sample's readings into a model's order of channels, by name: as written, or else in any letter case. */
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
                positions[i] = find(names.get(i), names, sample.channels());
            }
        }
        int present = 0;
        for (int i = 0; i < positions.length; i++) {
            readings[i] = positions[i] < 0 ? Double.NaN : bounded(sample.value(positions[i]));
            present += Double.isNaN(readings[i]) ? 0 : 1;
        }
        return present;
    }

    /** A column that the model knows by its own spelling never stands in for another. */
    private static int find(String name, List<String> known, Channels channels) {
        int position = channels.indexOf(name);
        for (int i = 0; position < 0 && i < channels.size(); i++) {
            String column = channels.names().get(i);
            position = column.equalsIgnoreCase(name) && !known.contains(column) ? i : -1;
        }
        return position;
    }

    /** Where the latest sample had a channel of the model, or -1. */
    int position(int channel) {
        return positions[channel];
    }

    static double bounded(double value) {
        return Math.max(-LARGEST, Math.min(LARGEST, value));
    }

    static List<String> absent(List<String> known, Channels channels) {
        return known.stream().filter(name -> find(name, known, channels) < 0).toList();
    }

    /** A note about the columns that the model does not know, if there are any. */
    static List<String> ignoredNote(List<String> known, Channels channels) {
        Set<Integer> used =
                known.stream().map(name -> find(name, known, channels)).collect(Collectors.toSet());
        List<String> unknown = channels.names().stream()
                .filter(column -> !used.contains(channels.indexOf(column)))
                .sorted()
                .toList();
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
