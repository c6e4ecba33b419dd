package dev.tocsin.detectors;

import java.util.function.Supplier;

/** What a model needs from outside this module, which itself touches no file. */
public interface Resources {
    /** No model files and no cache. */
    Resources NONE = (kind, location) -> {
        throw new InputException("no model file can be read here: " + Text.quote(location));
    };

    /** Reads the model file that the {@code model} setting names. */
    Plant load(Kind kind, String location);

    /** The result of a slow, deterministic computation, kept across runs where possible. The key holds all its inputs. */
    default double[] cached(String key, Supplier<double[]> computation) {
        return computation.get();
    }
}
