package dev.tocsin.traces.scoring;

import dev.tocsin.detectors.Channels;
import dev.tocsin.detectors.Sample;
import dev.tocsin.traces.MeasurementSink;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Keeps measurements in a temporary file, so that a trace of any size, even a piped one, can be run many times. */
final class MeasurementSpool implements MeasurementSink, AutoCloseable {
    private static final int BUFFER_BYTES = 1 << 16;

    private final Map<Source, Integer> numbers = new LinkedHashMap<>();
    private final FileChannel file;
    private final DataOutputStream out;
    private long count;

    private record Source(String key, Channels channels) {}

    MeasurementSpool() {
        try {
            file = FileChannel.open(
                    Files.createTempFile("tocsin-sweep", null),
                    StandardOpenOption.READ,
                    StandardOpenOption.WRITE,
                    StandardOpenOption.DELETE_ON_CLOSE);
        } catch (IOException e) {
            throw failure(e);
        }
        out = new DataOutputStream(
                new BufferedOutputStream(java.nio.channels.Channels.newOutputStream(file), BUFFER_BYTES));
    }

    @Override
    public void accept(String key, Sample sample) {
        try {
            out.writeInt(numbers.computeIfAbsent(new Source(key, sample.channels()), source -> numbers.size()));
            out.writeLong(sample.timeMicros());
            for (int i = 0; i < sample.size(); i++) {
                out.writeDouble(sample.value(i));
            }
            count++;
        } catch (IOException e) {
            throw failure(e);
        }
    }

    /** Gives the sink every measurement, in the order in which they came. */
    void replay(MeasurementSink sink) {
        List<Source> sources = List.copyOf(numbers.keySet());
        Sample sample = new Sample();
        double[] values = new double[0];
        try {
            out.flush();
            DataInputStream in = new DataInputStream(
                    new BufferedInputStream(java.nio.channels.Channels.newInputStream(file.position(0)), BUFFER_BYTES));
            for (long read = 0; read < count; read++) {
                Source source = sources.get(in.readInt());
                long time = in.readLong();
                int size = source.channels().size();
                values = values.length == size ? values : new double[size];
                for (int i = 0; i < size; i++) {
                    values[i] = in.readDouble();
                }
                sink.accept(
                        source.key(),
                        size == 0 ? sample.set(time, in.readDouble()) : sample.set(time, source.channels(), values));
            }
        } catch (IOException e) {
            throw failure(e);
        }
    }

    @Override
    public void close() {
        try {
            file.close();
        } catch (IOException e) {
            throw failure(e);
        }
    }

    private static UncheckedIOException failure(IOException cause) {
        return new UncheckedIOException(
                "the sweep cannot keep its copy of the trace in " + System.getProperty("java.io.tmpdir") + ": "
                        + cause.getMessage(),
                cause);
    }
}
