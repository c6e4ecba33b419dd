package dev.tocsin.traces.grid;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tocsin.detectors.Names;
import dev.tocsin.detectors.Plant;
import dev.tocsin.traces.Fitter;
import dev.tocsin.traces.KindSupport;
import dev.tocsin.traces.Simulator;
import dev.tocsin.traces.grid.matpower.MatpowerCase;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;

/** The grid kind's model files, fitter and simulator. */
public final class GridSupport implements KindSupport {
    static final String EXAMPLE = "valley";

    @Override
    public Simulator simulator() {
        return new GridSimulator();
    }

    @Override
    public Optional<Fitter> fitter() {
        return Optional.of(new GridFitter());
    }

    @Override
    public Plant readModel(Path file) {
        String name = file.toString().toLowerCase(Locale.ROOT);
        return name.endsWith(".m") || name.endsWith(".mat")
                ? GridModelFile.readCase(file)
                : ForeignFormats.explaining(file, () -> GridModelFile.read(file));
    }

    @Override
    public Plant exampleModel(String name) {
        String file = Names.choose("example model", name, List.of(EXAMPLE), Function.identity()) + ".m";
        try (InputStream in = Objects.requireNonNull(GridSupport.class.getResourceAsStream(file), file)) {
            return MatpowerCase.parse(EXAMPLE_PREFIX + name, new String(in.readAllBytes(), UTF_8))
                    .meters();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
