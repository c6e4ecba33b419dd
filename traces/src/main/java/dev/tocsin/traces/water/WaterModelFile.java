package dev.tocsin.traces.water;

import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Names;
import dev.tocsin.detectors.Plant;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.settings.SettingException;
import dev.tocsin.detectors.settings.Values;
import dev.tocsin.schemas.yaml.Yaml;
import dev.tocsin.schemas.yaml.YamlException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.Supplier;

/** What the two model files share: a type, a version, a period, and errors that name their line. */
final class WaterModelFile {
    static final String STATE_SPACE = "state-space";
    static final String LEARNED = "learned";
    /** The version in which a learned model's relations got limits of their own, and could drift. */
    static final int OWN_LIMITS = 2;

    private WaterModelFile() {}

    static Plant read(Supplier<Yaml> source) {
        try {
            Yaml root = source.get();
            Yaml type = root.find("type")
                    .orElseThrow(() -> root.error("not a water model, which has 'type: " + STATE_SPACE
                            + "' as in examples/reservoir.yaml, or is written by 'tocsin fit'"));
            String name = at(
                    type, () -> Names.choose("type", type.text(), List.of(STATE_SPACE, LEARNED), Function.identity()));
            Yaml version = root.require("version");
            boolean learned = name.equals(LEARNED);
            if (version.number() != 1 && !(learned && version.number() == OWN_LIMITS)) {
                throw version.error("this release reads only " + (learned ? "versions 1 and 2" : "version 1")
                        + "; a later one needs a newer Tocsin");
            }
            return learned ? LearnedReader.read(root, version.number() == OWN_LIMITS) : StateSpaceReader.read(root);
        } catch (YamlException e) {
            throw new InputException(Text.printable(String.valueOf(e.getMessage())), e);
        }
    }

    static Duration period(Yaml root) {
        Yaml period = root.require("period");
        return at(period, () -> Values.duration(period.text()));
    }

    /** Makes a value, and places any objection at this node or at the key under it that the objection names. */
    static <T> T at(Yaml place, Supplier<T> make) {
        try {
            return make.get();
        } catch (SettingException e) {
            throw place.find(e.setting())
                    .map(key -> key.error(e.problem()))
                    .orElseGet(() -> place.error(String.valueOf(e.getMessage())));
        } catch (InputException e) {
            throw place.error(String.valueOf(e.getMessage()));
        }
    }

    /** How a model file spells a constant: {@code was-on}. */
    static String word(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
