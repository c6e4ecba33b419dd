package dev.tocsin.traces.table;

import com.fasterxml.jackson.core.io.NumberOutput;
import dev.tocsin.detectors.Channels;
import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Text;
import dev.tocsin.traces.MeasurementSink;
import dev.tocsin.traces.table.row.FormulaEscaping;
import java.io.Flushable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.time.Instant;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Writes measurements as clean CSV that reads back to the same keys, times and values. The first sample's channels
 * are the columns; later samples may hold any of them, in any order. A failed write is an {@link UncheckedIOException}.
 */
public final class TableWriter implements MeasurementSink, Flushable {
    private static final int BUFFER_CHARS = 1 << 15;
    private static final int MOST_CACHED_KEYS = 100_000;
    private static final long DAY = 86_400 * Micros.SECOND;

    private final Writer out;
    private final Kind kind;
    private final StringBuilder text = new StringBuilder();
    private final Map<String, String> keyCells = new HashMap<>();
    private @Nullable Channels columns;
    private @Nullable Channels mapped;
    private int[] positions = {0};
    private long day = Long.MIN_VALUE;
    private String date = "";

    public TableWriter(Writer out, Kind kind) {
        this.out = out;
        this.kind = kind;
        if (kind.isScalar()) {
            text.append(kind == Kind.SNR ? "time,key,snr\n" : "time,key,packets_per_second\n");
        }
    }

    @Override
    public void accept(String key, Sample sample) {
        if (!kind.isScalar() && !sample.channels().equals(mapped)) {
            map(sample.channels());
        }
        if (keyCells.size() > MOST_CACHED_KEYS) {
            keyCells.clear();
        }
        appendTime(sample.timeMicros());
        text.append(',').append(keyCells.computeIfAbsent(key, FormulaEscaping::cell));
        for (int position : positions) {
            text.append(',');
            if (position >= 0) {
                appendNumber(sample.value(position));
            }
        }
        text.append('\n');
        if (text.length() >= BUFFER_CHARS) {
            flush();
        }
    }

    /** Writes out what is buffered. The writer stays open. */
    @Override
    public void flush() {
        try {
            out.append(text).flush();
            text.setLength(0);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void map(Channels channels) {
        if (columns == null) {
            columns = channels;
            text.append("time,key");
            channels.names().forEach(name -> text.append(',').append(FormulaEscaping.cell(name)));
            text.append('\n');
        }
        for (String name : channels.names()) {
            if (columns.indexOf(name) < 0) {
                throw new InputException("the channel " + Text.quote(name)
                        + " is not among the columns already written; convert each file by itself,"
                        + " or put the file with the most channels first");
            }
        }
        positions = columns.names().stream().mapToInt(channels::indexOf).toArray();
        mapped = channels;
    }

    private void appendNumber(double value) {
        long whole = (long) value;
        if (Math.abs(value) < 1e15 && Double.compare((double) whole, value) == 0) {
            text.append(whole);
        } else if (Double.isFinite(value)) {
            text.append(NumberOutput.toString(value, true));
        }
    }

    /** The same text as {@link Instant#toString}, several times faster. */
    private void appendTime(long micros) {
        if (Math.floorDiv(micros, DAY) != day) {
            day = Math.floorDiv(micros, DAY);
            date = LocalDate.ofEpochDay(day) + "T";
        }
        int second = (int) (Math.floorMod(micros, DAY) / Micros.SECOND);
        int fraction = (int) Math.floorMod(micros, Micros.SECOND);
        text.append(date);
        appendDigits(second / 3600, 10).append(':');
        appendDigits(second / 60 % 60, 10).append(':');
        appendDigits(second % 60, 10);
        if (fraction != 0) {
            text.append('.');
            appendDigits(fraction / 1000, 100);
            if (fraction % 1000 != 0) {
                appendDigits(fraction % 1000, 100);
            }
        }
        text.append('Z');
    }

    private StringBuilder appendDigits(int value, int highestPlace) {
        for (int place = highestPlace; place > 0; place /= 10) {
            text.append((char) ('0' + value / place % 10));
        }
        return text;
    }
}
