package dev.tocsin.detectors;

/** A 64-bit digest (FNV-1a, then mixed) of a sequence of values. It is stored, so it never changes between releases. */
public record Fingerprint(long bits) {
    private static final long BASIS = 0xcbf29ce484222325L;
    private static final long PRIME = 0x100000001b3L;

    public static Fingerprint of(String text) {
        return new Fingerprint(BASIS).and(text);
    }

    public Fingerprint and(String text) {
        long hash = step(bits, text.length());
        for (int i = 0; i < text.length(); i++) {
            hash = step(hash, text.charAt(i));
        }
        return new Fingerprint(hash);
    }

    /** Adds numbers as the user gave them. Computed ones may differ in the last bit from one machine to another. */
    public Fingerprint and(double... numbers) {
        long hash = step(bits, numbers.length);
        for (double number : numbers) {
            hash = step(hash, Double.doubleToLongBits(number));
        }
        return new Fingerprint(hash);
    }

    private static long step(long hash, long word) {
        long mixed = (hash ^ word) * PRIME;
        return mixed ^ (mixed >>> 29);
    }
}
