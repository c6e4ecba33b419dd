package dev.tocsin.detectors;

/** Puts a sample's values in the order of a model's channels, looking names up only when they change. For one series. */
@Internal
public final class ChannelMap {
    private final boolean anyCase;
    private Channels given = Channels.NONE;
    private Channels known = Channels.NONE;
    private int[] positions = new int[0];

    private ChannelMap(boolean anyCase) {
        this.anyCase = anyCase;
    }

    /** Matches names as they are written. */
    public static ChannelMap exact() {
        return new ChannelMap(false);
    }

    /** Matches names as they are written, or else in any letter case. */
    public static ChannelMap anyCase() {
        return new ChannelMap(true);
    }

    /** Fills {@code readings} in the model's order, with NaN where the sample has none, and returns how many it has. */
    public int read(Sample sample, Channels model, double[] readings) {
        if (!sample.channels().equals(given) || !model.equals(known)) {
            given = sample.channels();
            known = model;
            positions = positions(model, given);
        }
        int present = 0;
        for (int i = 0; i < positions.length; i++) {
            readings[i] = positions[i] < 0 ? Double.NaN : sample.value(positions[i]);
            present += Double.isNaN(readings[i]) ? 0 : 1;
        }
        return present;
    }

    /** Where the latest sample had a channel of the model, or -1. */
    public int position(int channel) {
        return positions[channel];
    }

    /** Where each of the model's channels is among the columns, or -1. */
    public int[] positions(Channels model, Channels columns) {
        return model.names().stream()
                .mapToInt(name -> find(name, model, columns))
                .toArray();
    }

    /** A column that the model knows by its own spelling never stands in for another. */
    private int find(String name, Channels model, Channels columns) {
        int position = columns.indexOf(name);
        for (int i = 0; anyCase && position < 0 && i < columns.size(); i++) {
            String column = columns.names().get(i);
            position = column.equalsIgnoreCase(name) && model.indexOf(column) < 0 ? i : -1;
        }
        return position;
    }
}
