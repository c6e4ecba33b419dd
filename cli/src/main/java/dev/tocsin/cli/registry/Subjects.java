package dev.tocsin.cli.registry;

import dev.tocsin.cli.registry.RegistryContents.Definition;
import dev.tocsin.cli.registry.RegistryContents.Reference;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/** The registry's rules: ids, versions and compatibility. A change is on disk before anyone sees it. For one thread. */
final class Subjects {
    /** Stands for a subject's newest version. */
    static final int LATEST = -1;

    private final RegistryFile file;
    private RegistryContents contents;

    record Version(String subject, int version, int id, Definition definition) {}

    Subjects(RegistryFile file) throws IOException {
        this.file = file;
        this.contents = file.read();
    }

    List<String> names() {
        return contents.subjects().keySet().stream().sorted().toList();
    }

    Definition byId(int id) {
        if (id < 1 || id > contents.schemas().size()) {
            throw new ApiException(ApiException.NO_SCHEMA, "Schema " + id + " not found");
        }
        return contents.schemas().get(id - 1);
    }

    int idOfGuid(String guid) {
        return IntStream.rangeClosed(1, contents.schemas().size())
                .filter(id -> byId(id).guid().toString().equalsIgnoreCase(guid))
                .findFirst()
                .orElseThrow(() -> new ApiException(ApiException.NO_SCHEMA, "Schema " + guid + " not found"));
    }

    List<Version> versions(String subject) {
        List<Version> versions = versionsOrNone(subject);
        if (versions.isEmpty()) {
            throw new ApiException(ApiException.NO_SUBJECT, "Subject '" + subject + "' not found.");
        }
        return versions;
    }

    List<Version> versionsOrNone(String subject) {
        List<Integer> ids = contents.subjects().getOrDefault(subject, List.of());
        return IntStream.range(0, ids.size())
                .mapToObj(i -> new Version(subject, i + 1, ids.get(i), byId(ids.get(i))))
                .toList();
    }

    Version version(String subject, int version) {
        List<Version> versions = versions(subject);
        int number = version == LATEST ? versions.size() : version;
        if (number < 1 || number > versions.size()) {
            throw new ApiException(ApiException.NO_VERSION, "Version " + version + " not found.");
        }
        return versions.get(number - 1);
    }

    Version lookUp(String subject, Definition definition) {
        return find(versions(subject), definition)
                .orElseThrow(() -> new ApiException(ApiException.NO_SCHEMA, "Schema not found"));
    }

    Version register(String subject, Definition definition) {
        List<Version> versions = versionsOrNone(subject);
        Optional<Version> known = find(versions, definition);
        if (known.isPresent()) {
            return known.get();
        }
        List<String> objections = objections(subject, definition, versions);
        if (!objections.isEmpty()) {
            throw new ApiException(
                    ApiException.INCOMPATIBLE,
                    "Schema being registered is incompatible with an earlier schema for subject '" + subject + "': "
                            + String.join("; ", objections));
        }
        save(contents.withVersion(subject, definition));
        return version(subject, LATEST);
    }

    List<String> objections(String subject, Definition candidate, List<Version> versions) {
        return ownCompatibility(subject)
                .orElse(compatibility())
                .objections(
                        parse(candidate),
                        versions.stream()
                                .map(version -> parse(version.definition()))
                                .toList());
    }

    Compatibility compatibility() {
        return contents.compatibility();
    }

    Optional<Compatibility> ownCompatibility(String subject) {
        return Optional.ofNullable(contents.subjectCompatibility().get(subject));
    }

    void setCompatibility(@Nullable String subject, Compatibility level) {
        save(contents.withCompatibility(subject, level));
    }

    /** Schemas are the same if they differ only in how they are spelt, such as in the order of a JSON object's keys. */
    private Optional<Version> find(List<Version> versions, Definition definition) {
        String wanted = parse(definition).toString();
        return versions.stream()
                .filter(version -> version.definition().references().equals(definition.references())
                        && parse(version.definition()).toString().equals(wanted))
                .findFirst();
    }

    private Schema parse(Definition definition) {
        try {
            return parse(definition, new Schema.Parser(), new HashSet<>());
        } catch (RuntimeException e) {
            throw new ApiException(ApiException.INVALID_SCHEMA, "Invalid schema: " + e.getMessage());
        }
    }

    private Schema parse(Definition definition, Schema.Parser parser, Set<Integer> parsed) {
        for (Reference reference : definition.references()) {
            Version target = version(reference.subject(), reference.version());
            if (parsed.add(target.id())) {
                parse(target.definition(), parser, parsed);
            }
        }
        return parser.parse(definition.schema());
    }

    private void save(RegistryContents changed) {
        try {
            file.write(changed);
        } catch (IOException e) {
            throw new ApiException(ApiException.STORE_FAILED, "Cannot write the registry's file: " + e);
        }
        contents = changed;
    }
}
