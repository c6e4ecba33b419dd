package dev.tocsin.detectors.water.learned;

import dev.tocsin.detectors.state.PagedFloats;
import dev.tocsin.detectors.state.Pages;
import java.util.stream.IntStream;

/** Which channels are set aside as faulty, and the {@link FaultTrack} that each belongs to or last belonged to. */
final class Suspects {
    static final int NONE = -1;

    /** A track's number, from 1. */
    private final PagedFloats tracks;
    /** The quiet samples that it takes to clear the channel; 0 if it is clear. */
    private final PagedFloats untilClear;
    /** For a drifting channel whose reading jumped, how far, in standard deviations; otherwise 0. */
    private final PagedFloats jumps;

    Suspects(int channels, Pages pages) {
        this.tracks = pages.floats(channels);
        this.untilClear = pages.floats(channels);
        this.jumps = pages.floats(channels);
    }

    void add(int channel, int track, double jump) {
        tracks.set(channel, track + 1);
        jumps.set(channel, jump);
        renew(channel);
    }

    void renew(int channel) {
        untilClear.set(channel, MovingWindowTest.QUIET);
    }

    /** Counts a quiet sample, and says whether that cleared the channel. */
    boolean countQuiet(int channel) {
        untilClear.set(channel, untilClear.get(channel) - 1);
        return !contains(channel);
    }

    void clear(int channel) {
        untilClear.set(channel, 0);
    }

    boolean contains(int channel) {
        return untilClear.get(channel) > 0;
    }

    /** The channel's track, or {@link #NONE} if it is clear. */
    int track(int channel) {
        return contains(channel) ? lastTrack(channel) : NONE;
    }

    int lastTrack(int channel) {
        return (int) tracks.get(channel) - 1;
    }

    double jump(int channel) {
        return jumps.get(channel);
    }

    /** Lets a track that takes up other channels forget its old ones. */
    void forget(int track) {
        for (int channel = 0; channel < tracks.length(); channel++) {
            if (lastTrack(channel) == track) {
                tracks.set(channel, 0);
            }
        }
    }

    /** Whether a relation involves a suspect of this track. */
    boolean breaks(RelationPredictor predictor, int track) {
        return IntStream.range(0, tracks.length())
                .anyMatch(channel -> predictor.involves(channel) && track(channel) == track);
    }

    /** Whether a relation involves a suspect of any track but this one. */
    boolean othersBreak(RelationPredictor predictor, int track) {
        for (int channel = 0; channel < tracks.length(); channel++) {
            if (predictor.involves(channel) && contains(channel) && lastTrack(channel) != track) {
                return true;
            }
        }
        return false;
    }
}
