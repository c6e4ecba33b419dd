package dev.tocsin.traces.capture;

import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Text;
import dev.tocsin.traces.MeasurementSink;
import dev.tocsin.traces.ReadLog;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Gives the SNR of each Wi-Fi frame, keyed by its transmitter's address. */
final class SnrMeter implements PacketMeter {
    /** The most transmitters remembered. One that is forgotten loses nothing but the text of its key. */
    static final int MOST_TRANSMITTERS = 65_536;

    private static final HexFormat MAC = HexFormat.ofDelimiter(":");

    private final double noiseFloorDbm;
    private final String name;
    private final MeasurementSink sink;
    private final ReadLog log;
    private final Radiotap radiotap = new Radiotap();
    private final Sample sample = new Sample();
    private final Map<Long, Transmitter> transmitters = new LinkedHashMap<>(64, 0.75f, true);
    private final Map<String, Long> passedOver = new LinkedHashMap<>();

    private long latestForgottenMicros;
    private long early;
    private boolean assumedNoise;
    private boolean sawRadio;
    private @Nullable CaptureInterface withoutRadio;

    private static final class Transmitter {
        final String key;
        long latestMicros;

        Transmitter(long address, long latestMicros) {
            this.key = MAC.formatHex(ByteBuffer.allocate(8).putLong(address).array(), 2, 8);
            this.latestMicros = latestMicros;
        }
    }

    SnrMeter(double noiseFloorDbm, String name, MeasurementSink sink, ReadLog log) {
        this.noiseFloorDbm = noiseFloorDbm;
        this.name = name;
        this.sink = sink;
        this.log = log;
    }

    @Override
    public void requireReadable(CaptureInterface link) {
        if (link.type() != CaptureInterface.RADIOTAP) {
            throw new InputException(name + " holds " + link.describeType() + ", but SNR is read from radiotap headers;"
                    + " capture in monitor mode (tcpdump -I -y IEEE802_11_RADIO), or use --kind packet-rate");
        }
    }

    @Override
    public void accept(Packet packet) {
        String unusable = measure(packet);
        if (unusable != null) {
            passedOver.merge(unusable, 1L, Long::sum);
        }
    }

    /** Hands over the frame's SNR, or says what kind of frame has none. */
    private @Nullable String measure(Packet packet) {
        if (packet.link.type() != CaptureInterface.RADIOTAP) {
            if (withoutRadio == null) {
                withoutRadio = packet.link;
                log.note(name + ": " + Text.quote(packet.link.name()) + " is " + packet.link.describeType()
                        + ", which gives no SNR");
            }
            return "packets with no radiotap header";
        }
        sawRadio = true;
        if (!radiotap.read(packet)) {
            return "frames with a damaged radiotap header";
        } else if (radiotap.badChecksum) {
            return "frames with a bad checksum";
        }
        long address = radiotap.transmitter(packet);
        boolean absolute = radiotap.signalDbm != Radiotap.ABSENT;
        if (address == Radiotap.NO_TRANSMITTER) {
            return "frames with no transmitter";
        } else if (!absolute && (radiotap.signalDb == Radiotap.ABSENT || radiotap.noiseDb == Radiotap.ABSENT)) {
            return "frames with no signal level";
        } else if (absolute && !isPossible(radiotap.signalDbm)) {
            return "frames with an impossible signal";
        } else if (packet.timeMicros == Packet.IMPOSSIBLE_TIME) {
            return "frames with an impossible time";
        }
        Transmitter from = transmitter(address);
        early += packet.timeMicros < from.latestMicros ? 1 : 0;
        from.latestMicros = Math.max(from.latestMicros, packet.timeMicros);
        double snr = absolute ? radiotap.signalDbm - noiseDbm() : radiotap.signalDb - radiotap.noiseDb;
        sink.accept(from.key, sample.set(from.latestMicros, snr));
        return null;
    }

    /** Drivers write 0, -127 or -128 dBm for "unknown". */
    private static boolean isPossible(int dbm) {
        return dbm < 0 && dbm > -127;
    }

    private double noiseDbm() {
        if (isPossible(radiotap.noiseDbm)) {
            return radiotap.noiseDbm;
        } else if (!assumedNoise) {
            assumedNoise = true;
            log.note(name + " has frames with no noise level, so a noise floor of " + Text.number(noiseFloorDbm)
                    + " dBm is assumed (--noise-floor); their SNR follows the signal alone");
        }
        return noiseFloorDbm;
    }

    private Transmitter transmitter(long address) {
        Transmitter known = transmitters.get(address);
        if (known == null) {
            if (transmitters.size() == MOST_TRANSMITTERS) {
                Iterator<Transmitter> longestIdle = transmitters.values().iterator();
                latestForgottenMicros = Math.max(latestForgottenMicros, longestIdle.next().latestMicros);
                longestIdle.remove();
            }
            known = new Transmitter(address, latestForgottenMicros);
            transmitters.put(address, known);
        }
        return known;
    }

    @Override
    public void finish() {
        if (!sawRadio && withoutRadio != null) {
            requireReadable(withoutRadio);
        }
        passedOver.forEach(log::passedOver);
        if (early > 0) {
            log.note(name + ": " + Text.count(early, "frame")
                    + " stamped before the same transmitter's previous one took that one's time");
        }
    }
}
