package dev.tocsin.schemas.yaml;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Parse;
import org.snakeyaml.engine.v2.events.AliasEvent;
import org.snakeyaml.engine.v2.events.CollectionEndEvent;
import org.snakeyaml.engine.v2.events.CollectionStartEvent;
import org.snakeyaml.engine.v2.events.Event;
import org.snakeyaml.engine.v2.events.MappingStartEvent;
import org.snakeyaml.engine.v2.events.NodeEvent;
import org.snakeyaml.engine.v2.events.ScalarEvent;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;

/**
 * Builds the tree of a YAML text within limits on depth and size, in which an alias counts for all that it stands for.
 * Its messages quote no value, because any may be a password.
 */
final class YamlComposer {
    private static final int DEEPEST = 32;
    private static final int MOST_VALUES = 2_000_000;
    private static final String MERGE = "<<";
    private static final String STANDARD_TAG = "tag:yaml.org,2002:";
    private static final Set<String> NULLS = Set.of("", "~", "null", "Null", "NULL");
    private static final Pattern CURLY_QUOTED = Pattern.compile("(?s)[“”„‘’].*[“”‘’]");

    private record Anchored(YamlNode node, int values, int height) {}

    private final String file;
    private final Iterator<Event> events;
    private final Map<String, Anchored> anchors = new HashMap<>();
    private final String source;
    private final BitSet verbatim = new BitSet();
    private int values;
    private int deepest;

    private YamlComposer(String file, String source) {
        this.file = file;
        this.source = source;
        // The parser copies all of a token at each refill, so a small buffer takes minutes over a long one.
        LoadSettings settings = LoadSettings.builder()
                .setCodePointLimit(YamlText.MOST_BYTES)
                .setBufferSize(Math.min(source.length() + 16, 1 << 20))
                .build();
        this.events = new Parse(settings).parseString(source).iterator();
    }

    /**
     * The parser takes neither a tab nor a no-break space for a space. So it first reads the text with plain spaces only,
     * which shows where the quoted and block values are, and then once more with those values as they were typed.
     */
    static YamlNode compose(String file, String typed) {
        String plain = YamlText.withPlainSpaces(typed);
        YamlComposer first = new YamlComposer(file, plain);
        YamlNode root = first.tree();
        if (plain.equals(typed)) {
            return root;
        }
        int[] original = typed.codePoints().toArray();
        int[] restored = plain.codePoints().toArray();
        first.verbatim.stream().forEach(at -> restored[at] = original[at]);
        String text = new String(restored, 0, restored.length);
        return text.equals(plain) ? root : new YamlComposer(file, text).tree();
    }

    private YamlNode tree() {
        try {
            return document();
        } catch (YamlEngineException e) {
            throw SyntaxErrors.explain(file, source, e);
        }
    }

    private YamlNode document() {
        YamlNode root = null;
        while (events.hasNext()) {
            Event event = events.next();
            YamlNode node = event instanceof NodeEvent start ? node(start, 0) : null;
            if (node == null || (node instanceof YamlNode.Scalar scalar && scalar.isNull())) {
                continue;
            } else if (root != null) {
                throw error(node.line(), "a second document starts here; remove the '---' above it");
            }
            root = node;
        }
        return root == null ? new YamlNode.Entries(1, Map.of()) : root;
    }

    private YamlNode node(NodeEvent event, int depth) {
        int line = event.getStartMark().map(mark -> mark.getLine() + 1).orElse(1);
        String anchor = event.getAnchor().map(Object::toString).orElse(null);
        if (event instanceof AliasEvent) {
            Anchored known = anchors.get(anchor);
            if (known == null) {
                throw error(line, "this alias has no anchor before it; a value that starts with * needs quotes");
            }
            count(line, known.values, depth + known.height);
            return known.node;
        }
        int valuesBefore = values;
        int deepestBefore = deepest;
        deepest = 0;
        count(line, 1, event instanceof ScalarEvent ? depth : depth + 1);
        if ((event instanceof ScalarEvent scalar ? scalar.getTag() : ((CollectionStartEvent) event).getTag())
                .filter(tag -> !tag.startsWith(STANDARD_TAG))
                .isPresent()) {
            throw error(line, "tags are not supported; a value that starts with ! needs quotes");
        }
        YamlNode node = event instanceof ScalarEvent scalar
                ? scalar(scalar, line)
                : event instanceof MappingStartEvent ? entries(line, depth + 1) : items(line, depth + 1);
        if (anchor != null) {
            anchors.put(anchor, new Anchored(node, values - valuesBefore, deepest - depth));
        }
        deepest = Math.max(deepest, deepestBefore);
        return node;
    }

    private YamlNode scalar(ScalarEvent event, int line) {
        String text = event.getValue();
        if (event.isPlain() && text.isEmpty() && event.getAnchor().isPresent()) {
            throw error(line, "this anchor names nothing; a value that starts with & needs quotes");
        } else if (event.isPlain() && CURLY_QUOTED.matcher(text).matches()) {
            throw error(line, "curly quotes would be part of the value; type straight ones");
        }
        if (!event.isPlain()) {
            verbatim.set(
                    event.getStartMark().orElseThrow().getIndex(),
                    event.getEndMark().orElseThrow().getIndex());
        }
        return new YamlNode.Scalar(line, text, event.isPlain() && NULLS.contains(text));
    }

    private YamlNode items(int line, int depth) {
        List<YamlNode> items = new ArrayList<>();
        for (Event event = events.next(); !(event instanceof CollectionEndEvent); event = events.next()) {
            items.add(node((NodeEvent) event, depth));
        }
        return new YamlNode.Items(line, items);
    }

    private YamlNode entries(int line, int depth) {
        Map<String, YamlNode.Entry> entries = new LinkedHashMap<>();
        for (Event event = events.next(); !(event instanceof CollectionEndEvent); event = events.next()) {
            YamlNode keyNode = node((NodeEvent) event, depth);
            if (!(keyNode instanceof YamlNode.Scalar key)) {
                throw error(keyNode.line(), "a key must be plain text; a value that starts with { needs quotes");
            }
            YamlNode.Entry earlier =
                    entries.put(key.text(), new YamlNode.Entry(key.line(), node((NodeEvent) events.next(), depth)));
            if (earlier != null) {
                throw error(
                        key.line(), Yaml.cut(key.text()) + ": already given on line " + earlier.line() + "; keep one");
            }
        }
        YamlNode.Entry merge = entries.remove(MERGE);
        if (merge != null) {
            for (YamlNode other :
                    merge.value() instanceof YamlNode.Items many ? many.items() : List.of(merge.value())) {
                if (!(other instanceof YamlNode.Entries mapping)) {
                    throw error(merge.line(), "<< merges mappings only");
                }
                mapping.entries().forEach(entries::putIfAbsent);
            }
        }
        return new YamlNode.Entries(line, entries);
    }

    private void count(int line, int more, int depth) {
        values += more;
        deepest = Math.max(deepest, depth);
        if (depth > DEEPEST) {
            throw error(line, "nested deeper than the limit of " + DEEPEST);
        } else if (values > MOST_VALUES) {
            throw error(line, "more than the limit of 2,000,000 values, counting what aliases stand for");
        }
    }

    private YamlException error(int line, String problem) {
        return new YamlException(file + ", line " + line + ": " + problem);
    }
}
