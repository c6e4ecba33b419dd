package dev.tocsin.schemas.yaml;

import java.nio.file.Path;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.apache.commons.text.similarity.LevenshteinDistance;
import org.snakeyaml.engine.v2.nodes.MappingNode;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.nodes.NodeTuple;
import org.snakeyaml.engine.v2.nodes.ScalarNode;
import org.snakeyaml.engine.v2.nodes.SequenceNode;

/** A value in a YAML file that knows its place. Every accessor throws {@link YamlException} if the shape is wrong. */
public final class Yaml {
    private static final Pattern NUMBER = Pattern.compile("[+-]?(?:\\d+\\.?\\d*|\\.\\d+)(?:[eE][+-]?\\d+)?");

    private final String file;
    private final String name;
    private final int line;
    private final Node node;

    private Yaml(String file, String name, Node place, Node node) {
        this.file = file;
        this.name = name;
        this.line = place.getStartMark().map(mark -> mark.getLine() + 1).orElse(1);
        this.node = node;
    }

    /** Reads a file. One that holds nothing but comments is an empty mapping. */
    public static Yaml read(Path file) {
        return parse(file.toString(), YamlText.read(file));
    }

    /** Reads text; {@code file} names it in errors. */
    public static Yaml parse(String file, String text) {
        Node root = YamlText.compose(file, text);
        return new Yaml(file, "", root, root);
    }

    /** An error at this value's line. */
    public YamlException error(String problem) {
        return new YamlException(file + ", line " + line + ": " + (name.isEmpty() ? "" : name + ": ") + problem);
    }

    public boolean isMapping() {
        return node instanceof MappingNode;
    }

    public boolean isList() {
        return node instanceof SequenceNode;
    }

    /** A scalar exactly as typed, so {@code 007} and {@code no} stay text. */
    public String text() {
        if (node instanceof ScalarNode scalar) {
            return scalar.getValue();
        }
        throw error("expected one value, but found " + shape());
    }

    /** A finite decimal number. */
    public double number() {
        String text = text().strip();
        double value = NUMBER.matcher(text).matches() ? Double.parseDouble(text) : Double.NaN;
        if (!Double.isFinite(value)) {
            throw error("'" + text + "' is not a number; write it like 1500, 0.25 or 1e-6");
        }
        return value;
    }

    public List<Yaml> list() {
        if (node instanceof SequenceNode sequence) {
            return sequence.getValue().stream()
                    .map(item -> new Yaml(file, name, item, item))
                    .toList();
        }
        throw error("expected a list, but found " + shape());
    }

    /** A list of numbers. */
    public double[] numbers() {
        return list().stream().mapToDouble(Yaml::number).toArray();
    }

    /** A mapping's entries in the file's order. A key with nothing under it is an empty mapping. */
    public Map<String, Yaml> entries() {
        Map<String, Yaml> entries = new LinkedHashMap<>();
        if (node instanceof MappingNode mapping) {
            for (NodeTuple entry : mapping.getValue()) {
                String key = new Yaml(file, name, entry.getKeyNode(), entry.getKeyNode()).text();
                Yaml value = new Yaml(file, key, entry.getKeyNode(), entry.getValueNode());
                Yaml earlier = entries.put(key, value);
                if (earlier != null) {
                    throw value.error("already given on line " + earlier.line + "; keep one");
                }
            }
        } else if (isList() || !text().isEmpty()) {
            throw error("expected lines of 'key: value', but found " + shape());
        }
        return entries;
    }

    public Optional<Yaml> find(String key) {
        return Optional.ofNullable(entries().get(key));
    }

    public Yaml require(String key) {
        return find(key).orElseThrow(() -> error("the key '" + key + "' is missing"));
    }

    /** Refuses any other key in this mapping, naming the nearest valid one. */
    public void allowOnly(Collection<String> valid) {
        entries().forEach((key, value) -> {
            if (!valid.contains(key)) {
                String typed = key.substring(0, Math.min(key.length(), 200));
                throw value.error("unknown key"
                        + valid.stream()
                                .min(Comparator.comparingInt(v ->
                                        LevenshteinDistance.getDefaultInstance().apply(typed, v)))
                                .map(nearest -> "; did you mean '" + nearest + "'?")
                                .orElse(""));
            }
        });
    }

    private String shape() {
        return isMapping() ? "a mapping" : isList() ? "a list" : "one value (a colon needs a space after it)";
    }
}
