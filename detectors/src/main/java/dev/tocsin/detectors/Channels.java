package dev.tocsin.detectors;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The names of a sample's values, in order. Readers reuse one instance while the names stay the same, so a detector
 * can keep its mapping from names to positions until {@code equals} fails, which is usually an identity test.
 */
public final class Channels {
    /** The single unnamed value of a scalar kind. */
    public static final Channels NONE = new Channels(List.of());

    private final List<String> names;
    private final Map<String, Integer> positions = new HashMap<>();
    private final int hash;
    private final long nameLength;

    private Channels(List<String> names) {
        this.names = names;
        this.hash = names.hashCode();
        this.nameLength = names.stream().mapToLong(String::length).sum();
        for (String name : names) {
            if (positions.put(name, positions.size()) != null) {
                throw new InputException("the channel " + Text.quote(name) + " appears twice");
            }
        }
    }

    public static Channels of(List<String> names) {
        return new Channels(List.copyOf(names));
    }

    public List<String> names() {
        return names;
    }

    public int size() {
        return names.size();
    }

    /** The characters of all the names. */
    public long nameLength() {
        return nameLength;
    }

    /** The position of a name, or -1. */
    public int indexOf(String name) {
        return positions.getOrDefault(name, -1);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return this == other || (other instanceof Channels that && hash == that.hash && names.equals(that.names));
    }

    @Override
    public int hashCode() {
        return hash;
    }

    @Override
    public String toString() {
        return names.toString();
    }
}
