package dev.tocsin.cli.report;

/** The limits that all the series of one report share. They bound both the heap and the page. */
final class ReportMemoryLimits {
    private final MemoryShares points = new MemoryShares(160_000);
    private final MemoryShares recentValues = new MemoryShares(1_000_000);
    private int channelsLeft = 500;
    private int seriesLeft = 10_000;

    /** The points that the page holds. Up to four times as many are held while the trace is read. */
    MemoryShares points() {
        return points;
    }

    /** The channel values of the latest samples, from which an implicated channel's timeline starts. */
    MemoryShares recentValues() {
        return recentValues;
    }

    /** Whether one more series may have a timeline before it has an incident or a label. */
    boolean takeSeries() {
        seriesLeft = Math.max(-1, seriesLeft - 1);
        return seriesLeft >= 0;
    }

    /** Whether one more implicated channel may have a timeline. */
    boolean takeChannel() {
        channelsLeft = Math.max(-1, channelsLeft - 1);
        return channelsLeft >= 0;
    }
}
