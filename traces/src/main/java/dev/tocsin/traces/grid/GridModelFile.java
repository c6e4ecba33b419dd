package dev.tocsin.traces.grid;

import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Names;
import dev.tocsin.detectors.Plant;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.grid.residual.MeterModel;
import dev.tocsin.schemas.yaml.Yaml;
import dev.tocsin.schemas.yaml.YamlException;
import dev.tocsin.traces.grid.matpower.MatpowerCase;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;

/** Reads the YAML models of a grid: an explicit H, a MATPOWER case with its meters' noise, or a fitted covariance. */
final class GridModelFile {
    private static final String MATRIX = "matrix";
    private static final String CASE = "case";
    private static final int MOST_STATES = 1_000_000;

    private GridModelFile() {}

    static Plant read(Path file) {
        try {
            Yaml root = Yaml.read(file);
            Yaml type = (root.isMapping() ? root.find("type") : Optional.<Yaml>empty())
                    .orElseThrow(() -> root.error("not a grid model, which is a MATPOWER case with a name that ends in"
                            + " .m, or YAML with a type of matrix, case or residuals"));
            String name = at(
                    type,
                    () -> Names.choose(
                            "type", type.text(), List.of(MATRIX, CASE, CovarianceFile.TYPE), Function.identity()));
            Yaml version = root.require("version");
            if (version.number() != 1) {
                throw version.error("this release reads only version 1; a later one needs a newer Tocsin");
            }
            if (name.equals(CovarianceFile.TYPE)) {
                return CovarianceFile.read(root);
            }
            root.allowOnly(List.of("type", "version", name.equals(CASE) ? CASE : "h", "noise", "offset"));
            MeterModel model = name.equals(CASE) ? ofCase(root.require(CASE), file) : ofMatrix(root.require("h"));
            MeterModel noisy = with(
                    model,
                    root,
                    "noise",
                    (before, meters, value) -> value.text().contains("%")
                            ? before.withStatedNoise(meters, value.text())
                            : before.withNoise(meters, value.number()));
            return with(noisy, root, "offset", (before, meters, value) -> before.withOffset(meters, value.number()));
        } catch (YamlException e) {
            throw new InputException(Text.printable(String.valueOf(e.getMessage())), e);
        }
    }

    static MeterModel readCase(Path file) {
        return ForeignFormats.explaining(file, () -> MatpowerCase.read(file).meters());
    }

    private static MeterModel ofCase(Yaml location, Path file) {
        try {
            return at(location, () -> readCase(file.resolveSibling(location.text())));
        } catch (InvalidPathException e) {
            throw location.error("not a file name");
        }
    }

    private static MeterModel ofMatrix(Yaml h) {
        Map<String, Yaml> meters = h.entries();
        if (meters.isEmpty()) {
            throw h.error("has no meters; give each a line like 'flow_1_2: [10, -10, 0]'");
        }
        Map<String, Map<Integer, Double>> rows = new LinkedHashMap<>();
        meters.forEach((name, row) -> rows.put(name, coefficients(row)));
        int states = 1
                + rows.values().stream()
                        .flatMap(row -> row.keySet().stream())
                        .max(Integer::compare)
                        .orElse(-1);
        MeterModel.Builder model = new MeterModel.Builder(states);
        rows.forEach((name, row) -> {
            Yaml place = Objects.requireNonNull(meters.get(name));
            if (place.isList() && row.size() != states) {
                throw place.error(
                        "has " + Text.count(row.size(), "coefficient") + ", but H has " + Text.count(states, "column"));
            }
            at(place, () -> model.add(name, row, 0));
        });
        return model.build();
    }

    /** A row is a list, or a mapping from the columns that are not zero, numbered from 1. */
    private static Map<Integer, Double> coefficients(Yaml row) {
        Map<Integer, Double> coefficients = new HashMap<>();
        if (row.isMapping()) {
            row.entries().forEach((column, value) -> {
                if (!column.matches("[1-9]\\d{0,6}") || Integer.parseInt(column) > MOST_STATES) {
                    throw value.error("a column of H is a whole number from 1 to " + Text.number(MOST_STATES));
                }
                coefficients.put(Integer.parseInt(column) - 1, value.number());
            });
        } else {
            Arrays.stream(row.numbers()).forEach(value -> coefficients.put(coefficients.size(), value));
        }
        return coefficients;
    }

    @FunctionalInterface
    private interface Change {
        MeterModel apply(MeterModel model, String meters, Yaml value);
    }

    /** Applies a key whose value is one for all meters, or a mapping from names and patterns. */
    private static MeterModel with(MeterModel model, Yaml root, String key, Change change) {
        Map<String, Yaml> values = root.find(key)
                .map(value -> value.isMapping() ? value.entries() : Map.of("*", value))
                .orElse(Map.of());
        MeterModel changed = model;
        for (Map.Entry<String, Yaml> value : values.entrySet()) {
            MeterModel before = changed;
            changed = at(value.getValue(), () -> change.apply(before, value.getKey(), value.getValue()));
        }
        return changed;
    }

    /** Makes a value, and places any objection at this node. */
    static <T> T at(Yaml place, Supplier<T> make) {
        try {
            return make.get();
        } catch (InputException e) {
            throw place.error(String.valueOf(e.getMessage()));
        }
    }
}
