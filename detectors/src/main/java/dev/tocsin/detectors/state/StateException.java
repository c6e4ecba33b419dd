package dev.tocsin.detectors.state;

/** Stored state that this release cannot read. It must stop the run rather than be overwritten. */
public final class StateException extends IllegalStateException {
    private static final long serialVersionUID = 1;

    public StateException(String message) {
        super(message);
    }

    /** Throws unless this release knows the stored version. */
    public static void requireKnown(String what, int stored, int newestKnown) {
        if (stored < 1 || stored > newestKnown) {
            throw new StateException(what + " has format version " + stored + ", and this release reads up to "
                    + newestKnown + ". It was left untouched: run the release that wrote it, or a later one");
        }
    }
}
