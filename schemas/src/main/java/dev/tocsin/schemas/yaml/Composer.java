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
final class Composer {
    private static final int DEEPEST = 32;
    private static final int MOST_VALUES = 2_000_000;
    private static final String MERGE = "<<";
    private static final String STANDARD_TAG = "tag:yaml.org,2002:";
    private static final Set<String> NULLS = Set.of("", "~", "null", "Null", "NULL");
    private static final Pattern CURLY_QUOTED = Pattern.compile("(?s)[“”„‘’].*[“”‘’]");

    private record Anchored(Node node, int values, int height) {}

    private final String file;
    private final Iterator<Event> events;
    private final Map<String, Anchored> anchors = new HashMap<>();
    private final String source;
    private final BitSet verbatim = new BitSet();
    private int values;
    private int deepest;

    private Composer(String file, String source) {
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
    static Node compose(String file, String typed) {
        String plain = YamlText.withPlainSpaces(typed);
        Composer first = new Composer(file, plain);
        Node root = first.tree();
        if (plain.equals(typed)) {
            return root;
        }
        int[] original = typed.codePoints().toArray();
        int[] restored = plain.codePoints().toArray();
        first.verbatim.stream().forEach(at -> restored[at] = original[at]);
        String text = new String(restored, 0, restored.length);
        return text.equals(plain) ? root : new Composer(file, text).tree();
    }

    private Node tree() {
        try {
            return document();
        } catch (YamlEngineException e) {
            throw SyntaxErrors.explain(file, source, e);
        }
    }

    private Node document() {
        Node root = null;
        while (events.hasNext()) {
            Event event = events.next();
            Node node = event instanceof NodeEvent start ? node(start, 0) : null;
            if (node == null || (node instanceof Node.Scalar scalar && scalar.isNull())) {
                continue;
            } else if (root != null) {
                throw error(node.line(), "a second document starts here; remove the '---' above it");
            }
            root = node;
        }
        return root == null ? new Node.Entries(1, Map.of()) : root;
    }

    private Node node(NodeEvent event, int depth) {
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
        Node node = event instanceof ScalarEvent scalar
                ? scalar(scalar, line)
                : event instanceof MappingStartEvent ? entries(line, depth + 1) : items(line, depth + 1);
        if (anchor != null) {
            anchors.put(anchor, new Anchored(node, values - valuesBefore, deepest - depth));
        }
        deepest = Math.max(deepest, deepestBefore);
        return node;
    }

    private Node scalar(ScalarEvent event, int line) {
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
        return new Node.Scalar(line, text, event.isPlain() && NULLS.contains(text));
    }

    private Node items(int line, int depth) {
        List<Node> items = new ArrayList<>();
        for (Event event = events.next(); !(event instanceof CollectionEndEvent); event = events.next()) {
            items.add(node((NodeEvent) event, depth));
        }
        return new Node.Items(line, items);
    }

    private Node entries(int line, int depth) {
        Map<String, Node.Entry> entries = new LinkedHashMap<>();
        for (Event event = events.next(); !(event instanceof CollectionEndEvent); event = events.next()) {
            Node keyNode = node((NodeEvent) event, depth);
            if (!(keyNode instanceof Node.Scalar key)) {
                throw error(keyNode.line(), "a key must be plain text; a value that starts with { needs quotes");
            }
            Node.Entry earlier =
                    entries.put(key.text(), new Node.Entry(key.line(), node((NodeEvent) events.next(), depth)));
            if (earlier != null) {
                throw error(
                        key.line(), Yaml.cut(key.text()) + ": already given on line " + earlier.line() + "; keep one");
            }
        }
        Node.Entry merge = entries.remove(MERGE);
        if (merge != null) {
            for (Node other : merge.value() instanceof Node.Items many ? many.items() : List.of(merge.value())) {
                if (!(other instanceof Node.Entries mapping)) {
                    throw error(merge.line(), "<< merges mappings only");
                }
                mapping.entries().forEach(entries::putIfAbsent);
            }
        }
        return new Node.Entries(line, entries);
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
