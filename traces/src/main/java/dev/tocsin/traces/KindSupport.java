package dev.tocsin.traces;

import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Plant;
import dev.tocsin.detectors.Text;
import java.nio.file.Path;
import java.util.Optional;

/** What one kind offers outside the pipeline. */
public interface KindSupport {
    /** A {@code model} that starts with this names a file that ships in the product, such as {@code example:reservoir}. */
    String EXAMPLE_PREFIX = "example:";

    Simulator simulator();

    /** Empty if the kind's detectors learn by themselves. */
    default Optional<Fitter> fitter() {
        return Optional.empty();
    }

    /** Reads a model file, or throws {@link InputException}. */
    default Plant readModel(Path file) {
        throw new InputException("this kind takes no model file");
    }

    /** Reads the model that ships under this name. */
    default Plant exampleModel(String name) {
        throw new InputException("this kind has no example model " + Text.quote(name));
    }
}
