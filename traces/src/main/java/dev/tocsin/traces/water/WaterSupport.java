package dev.tocsin.traces.water;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tocsin.detectors.Names;
import dev.tocsin.detectors.Plant;
import dev.tocsin.schemas.yaml.Yaml;
import dev.tocsin.traces.Fitter;
import dev.tocsin.traces.KindSupport;
import dev.tocsin.traces.Simulator;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;

/** The water kind's model files, fitter and simulator. */
public final class WaterSupport implements KindSupport {
    static final String EXAMPLE = "reservoir";

    @Override
    public Simulator simulator() {
        return new WaterSimulator();
    }

    @Override
    public Optional<Fitter> fitter() {
        return Optional.of(new WaterFitter());
    }

    @Override
    public Plant readModel(Path file) {
        return WaterModelFile.read(() -> Yaml.read(file));
    }

    @Override
    public Plant exampleModel(String name) {
        String file = Names.choose("example model", name, List.of(EXAMPLE), Function.identity()) + ".yaml";
        try (InputStream in = Objects.requireNonNull(WaterSupport.class.getResourceAsStream(file), file)) {
            String text = new String(in.readAllBytes(), UTF_8);
            return WaterModelFile.read(() -> Yaml.parse(EXAMPLE_PREFIX + name, text));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
