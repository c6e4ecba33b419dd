package dev.tocsin.traces.water;

import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.water.Attack;
import dev.tocsin.detectors.water.Matrix;
import dev.tocsin.detectors.water.PhysicalPlant;
import dev.tocsin.detectors.water.StateSpace;
import dev.tocsin.schemas.yaml.Yaml;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/** Reads a model file of the type {@code state-space}. */
final class StateSpaceReader {
    private StateSpaceReader() {}

    static PhysicalPlant read(Yaml root) {
        root.allowOnly(List.of(
                "type",
                "version",
                "period",
                "sensors",
                "controls",
                "demands",
                "units",
                "A",
                "B",
                "F",
                "C",
                "D",
                "G",
                "R",
                "attacks",
                "simulation"));
        List<String> sensors = names(root.require("sensors"));
        List<String> controls =
                root.find("controls").map(StateSpaceReader::names).orElse(List.of());
        List<String> demands = root.find("demands").map(StateSpaceReader::names).orElse(List.of());
        Matrix a = matrix(root.require("A"));
        StateSpace system = WaterModelFile.at(
                root,
                () -> new StateSpace(
                        WaterModelFile.period(root),
                        sensors,
                        controls,
                        demands,
                        a,
                        controls.isEmpty() ? optional(root, "B", a.rows(), 0) : matrix(root.require("B")),
                        demands.isEmpty() ? optional(root, "F", a.rows(), 0) : matrix(root.require("F")),
                        matrix(root.require("C")),
                        optional(root, "D", sensors.size(), controls.size()),
                        optional(root, "G", sensors.size(), demands.size()),
                        matrix(root.require("R"))));
        List<Attack> attacks = new ArrayList<>();
        root.require("attacks").entries().forEach((name, node) -> attacks.add(attack(name, node, system)));
        Map<String, String> units = new HashMap<>();
        root.find("units").ifPresent(node -> {
            node.allowOnly(system.channels());
            node.entries().forEach((channel, unit) -> units.put(channel, unit.text()));
        });
        PhysicalPlant.Operation operation = operation(root.find("simulation"), system);
        return WaterModelFile.at(root, () -> new PhysicalPlant(system, attacks, units, operation));
    }

    private static Attack attack(String name, Yaml node, StateSpace system) {
        node.allowOnly(List.of("Ba", "Da", "profile"));
        Matrix profile = matrix(node.require("profile"));
        Attack attack = new Attack(
                name,
                optional(node, "Ba", system.states(), profile.columns()),
                optional(node, "Da", system.sensors().size(), profile.columns()),
                profile);
        return WaterModelFile.at(node, () -> {
            system.check(attack);
            return attack;
        });
    }

    private static PhysicalPlant.Operation operation(Optional<Yaml> node, StateSpace system) {
        node.ifPresent(section -> section.allowOnly(List.of("state", "controls", "demands", "demand-noise")));
        int controls = system.controls().size();
        int demands = system.demands().size();
        List<Double> inputs = vector(node, "controls", controls, "control");
        inputs.addAll(vector(node, "demands", demands, "demand"));
        List<Double> noise = new ArrayList<>(Collections.nCopies(controls, 0.0));
        noise.addAll(vector(node, "demand-noise", demands, "demand"));
        return new PhysicalPlant.Operation(vector(node, "state", system.states(), "state"), inputs, noise);
    }

    private static List<Double> vector(Optional<Yaml> section, String key, int length, String what) {
        Optional<Yaml> node = section.flatMap(found -> found.find(key));
        double[] values = node.map(Yaml::numbers).orElseGet(() -> new double[length]);
        if (values.length != length) {
            throw node.orElseThrow()
                    .error("needs " + Text.count(length, "number") + ", one for each " + what + ", but has "
                            + values.length);
        }
        return Arrays.stream(values).boxed().collect(Collectors.toCollection(ArrayList::new));
    }

    private static List<String> names(Yaml list) {
        return list.list().stream().map(Yaml::text).toList();
    }

    private static Matrix optional(Yaml parent, String key, int rows, int columns) {
        return parent.find(key).map(StateSpaceReader::matrix).orElseGet(() -> Matrix.zeros(rows, columns));
    }

    /** A list of rows. A bare number stands for a row, or a matrix, of one. */
    private static Matrix matrix(Yaml node) {
        double[][] rows = (node.isList() ? node.list() : List.of(node))
                .stream()
                        .map(row -> row.isList() ? row.numbers() : new double[] {row.number()})
                        .toArray(double[][]::new);
        return WaterModelFile.at(node, () -> Matrix.of(rows));
    }
}
