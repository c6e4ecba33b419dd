package dev.tocsin.schemas.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.apache.avro.Schema;

/**
 * Reads a map of channels. It remembers the lists of names that it saw last and recognises them by their bytes, so
 * series that take turns on a partition cost no allocation either.
 */
final class ChannelReader {
    private static final int REMEMBERED = 32;
    private static final int MOST_CHANNELS = 100_000;

    /** The latest first. */
    private final List<Layout> layouts = new ArrayList<>(List.of(new Layout(new byte[0][], List.of())));

    private int[] starts = new int[64];
    private int[] ends = new int[64];
    private double[] values = new double[64];
    private int count;

    private static final class Layout {
        final byte[][] encoded;
        final List<String> names;
        final double[] values;

        Layout(byte[][] encoded, List<String> names) {
            this.encoded = encoded;
            this.names = names;
            this.values = new double[encoded.length];
        }
    }

    List<String> names() {
        return layouts.get(0).names;
    }

    double[] values() {
        return layouts.get(0).values;
    }

    void read(AvroInput input, Schema valueSchema, String field) {
        count = 0;
        for (long block = input.readBlock(); block > 0; block = input.readBlock()) {
            for (long i = 0; i < block; i++) {
                if (count == values.length) {
                    grow();
                }
                long length = input.readLong();
                starts[count] = input.take(length);
                ends[count] = starts[count] + (int) length;
                Schema.Type type = input.branch(valueSchema).getType();
                values[count++] = type == Schema.Type.NULL ? Double.NaN : input.readNumber(type, field);
            }
        }
        select(input.bytes());
        System.arraycopy(values, 0, values(), 0, count);
    }

    private void grow() {
        if (count >= MOST_CHANNELS) {
            throw BadRecordException.undecodable("the record has more than " + MOST_CHANNELS + " channels");
        }
        int size = Math.min(2 * count, MOST_CHANNELS);
        starts = Arrays.copyOf(starts, size);
        ends = Arrays.copyOf(ends, size);
        values = Arrays.copyOf(values, size);
    }

    private void select(byte[] bytes) {
        for (int i = 0; i < layouts.size(); i++) {
            if (matches(layouts.get(i), bytes)) {
                if (i > 0) {
                    layouts.add(0, layouts.remove(i));
                }
                return;
            }
        }
        layouts.add(0, newLayout(bytes));
        // Only the latest list is kept whatever its size, so that huge records cannot pile up here.
        long channels = 0;
        int keep = 1;
        while (keep < Math.min(layouts.size(), REMEMBERED)
                && (channels += layouts.get(keep).encoded.length) <= MOST_CHANNELS) {
            keep++;
        }
        layouts.subList(keep, layouts.size()).clear();
    }

    private boolean matches(Layout layout, byte[] bytes) {
        if (layout.encoded.length != count) {
            return false;
        }
        for (int i = 0; i < count; i++) {
            byte[] name = layout.encoded[i];
            if (!Arrays.equals(name, 0, name.length, bytes, starts[i], ends[i])) {
                return false;
            }
        }
        return true;
    }

    private Layout newLayout(byte[] bytes) {
        byte[][] encoded = new byte[count][];
        Set<String> names = new LinkedHashSet<>();
        for (int i = 0; i < count; i++) {
            encoded[i] = Arrays.copyOfRange(bytes, starts[i], ends[i]);
            String name = new String(encoded[i], UTF_8);
            if (!Arrays.equals(name.getBytes(UTF_8), encoded[i])) {
                throw BadRecordException.undecodable("the name of channel " + (i + 1) + " is not UTF-8");
            }
            if (!names.add(name)) {
                throw BadRecordException.undecodable("channel " + (i + 1) + " has the same name as an earlier one");
            }
        }
        return new Layout(encoded, List.copyOf(names));
    }
}
