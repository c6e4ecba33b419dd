package dev.tocsin.cli.registry;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.avro.Schema;
import org.apache.avro.SchemaCompatibility;

/** What a subject demands of a new version. BACKWARD means that it can read the records of the version before. */
enum Compatibility {
    NONE(false, false, false),
    BACKWARD(true, false, false),
    BACKWARD_TRANSITIVE(true, false, true),
    FORWARD(false, true, false),
    FORWARD_TRANSITIVE(false, true, true),
    FULL(true, true, false),
    FULL_TRANSITIVE(true, true, true);

    private final boolean backward;
    private final boolean forward;
    private final boolean transitive;

    Compatibility(boolean backward, boolean forward, boolean transitive) {
        this.backward = backward;
        this.forward = forward;
        this.transitive = transitive;
    }

    static Compatibility of(String name) {
        return Arrays.stream(values())
                .filter(level -> level.name().equalsIgnoreCase(name))
                .findFirst()
                .orElseThrow(() -> new ApiException(
                        ApiException.INVALID_LEVEL,
                        "Invalid compatibility level. Valid values are " + List.of(values())));
    }

    /** Why the candidate may not follow these versions, which come oldest first; empty if it may. */
    List<String> objections(Schema candidate, List<Schema> versions) {
        List<String> found = new ArrayList<>();
        for (Schema earlier : versions.subList(transitive ? 0 : Math.max(0, versions.size() - 1), versions.size())) {
            if (backward) {
                collect(candidate, earlier, "the new schema cannot read old records", found);
            }
            if (forward) {
                collect(earlier, candidate, "an old schema cannot read new records", found);
            }
        }
        return found;
    }

    private static void collect(Schema reader, Schema writer, String problem, List<String> found) {
        for (var flaw : SchemaCompatibility.checkReaderWriterCompatibility(reader, writer)
                .getResult()
                .getIncompatibilities()) {
            found.add(problem + ": " + flaw.getType() + " at " + flaw.getLocation() + " (" + flaw.getMessage() + ")");
        }
    }
}
