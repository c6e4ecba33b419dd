package dev.tocsin.traces.capture;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;

/** Writes captures for tests, straight from the formats' layouts. */
final class CaptureFile {
    private final ByteArrayOutputStream out = new ByteArrayOutputStream();
    private final List<Integer> packetEnds = new ArrayList<>();
    private ByteOrder order = ByteOrder.LITTLE_ENDIAN;

    static byte[] hex(String text) {
        return HexFormat.of().parseHex(text.replace(" ", ""));
    }

    /** A little-endian pcap file in microseconds. */
    static CaptureFile pcap(int linkType) {
        return new CaptureFile().header(ByteOrder.LITTLE_ENDIAN, 0xa1b2c3d4, linkType);
    }

    static CaptureFile pcapng() {
        return new CaptureFile().section(ByteOrder.LITTLE_ENDIAN);
    }

    CaptureFile header(ByteOrder order, int magic, int linkType) {
        this.order = order;
        return raw(buffer(24)
                .putInt(magic)
                .putShort((short) 2)
                .putShort((short) 4)
                .putLong(0)
                .putInt(65_535)
                .putInt(linkType)
                .array());
    }

    CaptureFile record(long seconds, int fraction, byte[] packet) {
        raw(buffer(16)
                .putInt((int) seconds)
                .putInt(fraction)
                .putInt(packet.length)
                .putInt(packet.length + 1)
                .array());
        raw(packet);
        packetEnds.add(out.size());
        return this;
    }

    /** One packet with no bytes at each of these times. */
    CaptureFile at(double... seconds) {
        for (double time : seconds) {
            record((long) time, (int) Math.round(time % 1 * 1e6), new byte[0]);
        }
        return this;
    }

    CaptureFile section(ByteOrder order) {
        this.order = order;
        return block(
                0x0a0d0d0a,
                buffer(16)
                        .putInt(0x1a2b3c4d)
                        .putShort((short) 1)
                        .putShort((short) 0)
                        .putLong(-1));
    }

    CaptureFile device(int linkType, String name, int resolution, long offsetSeconds) {
        byte[] text = name.getBytes(UTF_8);
        int padded = (text.length + 3) & ~3;
        ByteBuffer body = buffer(36 + padded)
                .putShort((short) linkType)
                .putShort((short) 0)
                .putInt(0);
        body.putShort((short) 2).putShort((short) text.length).put(Arrays.copyOf(text, padded));
        body.putShort((short) 9).putShort((short) 1).put(new byte[] {(byte) resolution, 0, 0, 0});
        return block(1, body.putShort((short) 14).putShort((short) 8).putLong(offsetSeconds));
    }

    CaptureFile packet(int device, long ticks, byte[] packet) {
        ByteBuffer body = buffer(20 + packet.length)
                .putInt(device)
                .putInt((int) (ticks >>> 32))
                .putInt((int) ticks);
        block(6, body.putInt(packet.length).putInt(packet.length).put(packet));
        packetEnds.add(out.size());
        return this;
    }

    CaptureFile block(int type, ByteBuffer body) {
        int length = 12 + ((body.capacity() + 3) & ~3);
        return raw(buffer(length)
                .putInt(type)
                .putInt(length)
                .put(body.clear())
                .putInt(length - 4, length)
                .array());
    }

    CaptureFile raw(byte[] bytes) {
        out.writeBytes(bytes);
        return this;
    }

    /** How many packets lie wholly within the first {@code length} bytes. */
    long packetsWithin(int length) {
        return packetEnds.stream().filter(end -> end <= length).count();
    }

    byte[] bytes() {
        return out.toByteArray();
    }

    private ByteBuffer buffer(int size) {
        return ByteBuffer.allocate(size).order(order);
    }
}
