package dev.tocsin.traces.capture;

import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.settings.Setting;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.settings.Shared;
import dev.tocsin.traces.MeasurementSink;
import dev.tocsin.traces.ReadLog;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.List;

/** Reads a packet capture as a stream of measurements. */
public final class Captures {
    /** How many first bytes {@link #recognises} needs. */
    public static final int MAGIC_BYTES = 16;

    private static final Setting<KeyBy> KEY_BY = Setting.choice(
            "key-by",
            "Split a capture's packet rate by destination, protocol or interface. Default: one series.",
            KeyBy.class);

    private static final Setting<Double> NOISE_FLOOR = Setting.number(
                    "noise-floor", "DBM", "The noise in dBm for captured frames that report none. Default: -95.")
            .requiring(dbm -> dbm < 0 && dbm >= -174, "must lie between -174 and 0 dBm, like -95");

    private static final Duration DEFAULT_INTERVAL = Duration.ofSeconds(1);
    private static final double DEFAULT_NOISE_FLOOR = -95;

    private Captures() {}

    /** Whether these are the first bytes of a capture, even one in a format that {@link #read} refuses by name. */
    public static boolean recognises(byte[] firstBytes) {
        return CaptureFormat.of(firstBytes) != null;
    }

    /** The settings that only captures take. They also take {@link Shared#INTERVAL}. */
    public static List<Setting<?>> settings() {
        return List.of(KEY_BY, NOISE_FLOOR);
    }

    /**
     * Reads a capture to its end, and hands over each measurement as soon as its bytes have arrived.
     *
     * @param in the capture from its first byte, not compressed; it is left open, and an {@link EOFException} from it
     *     counts as a capture cut short
     * @param name what messages call it
     * @param defaultKey the key of the whole capture's packet rate
     * @param keepIncompleteInterval whether the interval in which the capture stops gives a rate too
     * @throws InputException if the format, the link type or a length is wrong; what came before has been handed over
     */
    public static void read(
            InputStream in,
            String name,
            String defaultKey,
            Kind kind,
            Settings settings,
            boolean keepIncompleteInterval,
            MeasurementSink sink,
            ReadLog log)
            throws IOException {
        PacketMeter meter = switch (kind) {
            case PACKET_RATE -> rateMeter(name, defaultKey, settings, keepIncompleteInterval, sink, log);
            case SNR -> snrMeter(name, settings, sink, log);
            case GRID, WATER ->
                throw new InputException(name + " is a packet capture, which holds no " + kind.id()
                        + " measurements; read it with --kind packet-rate or --kind snr");
        };
        ByteWindow bytes = new ByteWindow(in, name);
        CaptureFormat format = CaptureFormat.of(bytes.peek(MAGIC_BYTES));
        PacketReader reader;
        if (format == CaptureFormat.PCAP) {
            reader = new PcapReader(bytes, meter::requireReadable);
        } else if (format == CaptureFormat.PCAPNG) {
            reader = new PcapngReader(bytes);
        } else if (format == null) {
            throw new InputException(name + " is neither a pcap nor a pcapng capture");
        } else {
            throw new InputException(name + " is a " + format.title() + " capture, and only pcap and pcapng are read;"
                    + " convert it with: editcap -F pcapng IN OUT");
        }
        pump(reader, bytes, meter, name, log);
    }

    private static void pump(PacketReader reader, ByteWindow bytes, PacketMeter meter, String name, ReadLog log)
            throws IOException {
        Packet packet = new Packet();
        long packets = 0;
        long timeless = 0;
        while (reader.next(packet)) {
            packets++;
            if (packet.timeMicros == Packet.NO_TIME) {
                timeless++;
            } else {
                meter.accept(packet);
            }
        }
        if (bytes.wasCutOff()) {
            log.note(name + " is cut off in mid-packet; read the " + Text.count(packets, "whole packet")
                    + " before the cut");
        }
        if (timeless > 0) {
            log.passedOver("packets with no timestamp", timeless);
        }
        meter.finish();
    }

    private static PacketMeter rateMeter(
            String name,
            String wholeKey,
            Settings settings,
            boolean keepIncomplete,
            MeasurementSink sink,
            ReadLog log) {
        if (settings.has(NOISE_FLOOR)) {
            throw NOISE_FLOOR.error("applies only to --kind snr");
        }
        PacketGrouping grouping = new PacketGrouping(settings.find(KEY_BY).orElse(null), wholeKey, name, log);
        long interval = Micros.of(settings.get(Shared.INTERVAL, DEFAULT_INTERVAL));
        return new RateMeter(grouping, interval, keepIncomplete, name, sink, log);
    }

    private static PacketMeter snrMeter(String name, Settings settings, MeasurementSink sink, ReadLog log) {
        if (settings.has(KEY_BY)) {
            throw KEY_BY.error("applies only to --kind packet-rate; SNR is always keyed by transmitter");
        } else if (settings.has(Shared.INTERVAL)) {
            throw Shared.INTERVAL.error("applies to a capture only with --kind packet-rate; SNR has a value per frame");
        }
        return new SnrMeter(settings.get(NOISE_FLOOR, DEFAULT_NOISE_FLOOR), name, sink, log);
    }
}
