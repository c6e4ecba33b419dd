package dev.tocsin.traces.capture;

import dev.tocsin.detectors.InputException;
import dev.tocsin.traces.ReadLog;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** Says which series a packet counts in. */
final class PacketGrouping {
    /** The key of packets that cannot have one of their own. */
    static final String OTHER = "other";

    private static final String ADVICE =
            "destinations and protocols are read from Ethernet, Linux cooked, raw IP and" + " loopback packets";

    private final @Nullable KeyBy keyBy;
    private final String wholeKey;
    private final String name;
    private final ReadLog log;
    private final NetworkLayer network = new NetworkLayer();
    private final BitSet reportedTypes = new BitSet();

    /** With no {@code keyBy}, every packet counts under {@code wholeKey}. */
    PacketGrouping(@Nullable KeyBy keyBy, String wholeKey, String name, ReadLog log) {
        this.keyBy = keyBy;
        this.wholeKey = wholeKey;
        this.name = name;
        this.log = log;
    }

    void requireReadable(CaptureInterface link) {
        if (keyBy != null && keyBy != KeyBy.INTERFACE && !NetworkLayer.understands(link)) {
            throw new InputException(
                    name + " holds " + link.describeType() + ", but " + ADVICE + "; leave out --key-by");
        }
    }

    /** A value that is equal for the packets of one series, and whose text is the series' key. */
    Object of(Packet packet) {
        CaptureInterface link = packet.link;
        if (keyBy == null) {
            return wholeKey;
        } else if (keyBy == KeyBy.INTERFACE) {
            // A capture on Linux's "any" device names the real interface in each packet.
            boolean named = link.type() == CaptureInterface.LINUX_COOKED_2 && packet.length() >= 8;
            return named ? "ifindex-" + packet.bigEndian(4, 4) : link.name();
        } else if (NetworkLayer.understands(link)) {
            return keyBy == KeyBy.DESTINATION ? network.destination(packet) : network.protocol(packet);
        }
        if (!reportedTypes.get(link.type())) {
            reportedTypes.set(link.type());
            log.note(name + ": packets of " + link.describeType() + " count under the key '" + OTHER + "', because "
                    + ADVICE);
        }
        return OTHER;
    }
}
