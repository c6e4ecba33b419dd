package dev.tocsin.detectors.water;

import dev.tocsin.detectors.ChannelMap;
import dev.tocsin.detectors.Channels;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Text;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Reads a plant's sensors from its samples, in any letter case, and says which columns are absent or unknown. */
@Internal
public final class SensorReader {
    /** Readings are held within this, so that their squares and sums stay finite. */
    private static final double LARGEST = 1e30;

    private static final int MOST_LISTED = 8;

    private final Channels names;
    private final ChannelMap map = ChannelMap.anyCase();

    public SensorReader(Channels names) {
        this.names = names;
    }

    /** Fills {@code readings}, with NaN for a channel that the sample lacks, and returns how many have a value. */
    public int read(Sample sample, double[] readings) {
        int present = map.read(sample, names, readings);
        for (int i = 0; i < names.size(); i++) {
            readings[i] = bounded(readings[i]);
        }
        return present;
    }

    /** Where the latest sample had a channel of the model, or -1. */
    public int position(int channel) {
        return map.position(channel);
    }

    public static double bounded(double value) {
        return Math.max(-LARGEST, Math.min(LARGEST, value));
    }

    public static List<String> absent(List<String> known, Channels channels) {
        int[] positions = ChannelMap.anyCase().positions(Channels.of(known), channels);
        return IntStream.range(0, positions.length)
                .filter(i -> positions[i] < 0)
                .mapToObj(known::get)
                .toList();
    }

    /** A note about the columns that the model does not know, if there are any. */
    public static List<String> ignoredNote(List<String> known, Channels channels) {
        Set<Integer> used = IntStream.of(ChannelMap.anyCase().positions(Channels.of(known), channels))
                .boxed()
                .collect(Collectors.toSet());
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
    public static String listed(List<String> names) {
        return names.stream().limit(MOST_LISTED).map(Text::quote).collect(Collectors.joining(", "))
                + (names.size() > MOST_LISTED ? " and " + (names.size() - MOST_LISTED) + " more" : "");
    }
}
