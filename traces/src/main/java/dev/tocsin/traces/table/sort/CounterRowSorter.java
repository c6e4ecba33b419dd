package dev.tocsin.traces.table.sort;

import dev.tocsin.detectors.Internal;
import java.util.HashMap;
import java.util.Map;

/**
 * Sorts the rows of cumulative counters by time, except where that would scramble them. If a series has run in order,
 * and then its time goes back while its counter goes on as before, the rows are in order and the clock is wrong. They
 * keep their place until their times have caught up.
 */
@Internal
public final class CounterRowSorter {
    /** The width of the records that it gives the sorter: the reading, and how far its time is before its place. */
    public static final int WIDTH = 2;

    /** A shuffled table hardly ever has this many rows in order. */
    private static final int ROWS_IN_ORDER = 8;

    /** The most that a counter which goes on as before gains in a row, in times its recent best. */
    private static final double LARGEST_GAIN = 16;

    private final Map<Integer, Place> places = new HashMap<>();
    private final double[] record = new double[WIDTH];

    private static final class Place {
        long sortTime = Long.MIN_VALUE;
        long time = Long.MIN_VALUE;
        double count = Double.NaN;
        double gain;
        int inOrder;
    }

    /** Gives the sorter a reading of the series with this key. */
    public void add(ExternalSorter sorter, int key, long time, long origin, double count) {
        Place place = places.computeIfAbsent(key, unused -> new Place());
        double gain = count - place.count;
        boolean goesOn = gain >= 0 && gain <= LARGEST_GAIN * place.gain;
        if (time >= place.time) {
            place.inOrder = Math.min(place.inOrder + 1, ROWS_IN_ORDER);
        } else if (!goesOn || place.inOrder < ROWS_IN_ORDER) {
            place.inOrder = 0;
            place.sortTime = time;
        }
        place.sortTime = Math.max(place.sortTime, time);
        place.time = time;
        place.count = count;
        place.gain = gain > 0 ? Math.max(gain, place.gain / 2) : place.gain;
        record[0] = count;
        record[1] = (double) (place.sortTime - time);
        sorter.add(place.sortTime, origin, record);
    }

    /** Takes the sorter's records, and hands each on with its own time. */
    public static ExternalSorter.Receiver restamping(ExternalSorter.Receiver receiver) {
        return (sortTime, origin, record) -> receiver.accept(sortTime - (long) record[1], origin, record);
    }
}
