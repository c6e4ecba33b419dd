package dev.tocsin.cli.registry;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Everything that the registry knows, as it is stored.
 *
 * @param format the version of this layout
 * @param schemas the schema with the id n is the nth
 * @param subjects for each subject, the ids of its versions, oldest first
 * @param subjectCompatibility the subjects that differ from {@code compatibility}
 */
record RegistryContents(
        int format,
        Compatibility compatibility,
        List<Definition> schemas,
        Map<String, List<Integer>> subjects,
        Map<String, Compatibility> subjectCompatibility) {
    static final int FORMAT = 1;
    static final RegistryContents EMPTY =
            new RegistryContents(FORMAT, Compatibility.BACKWARD, List.of(), Map.of(), Map.of());

    /** A schema's text without white space, and the schemas whose types it uses. */
    record Definition(String schema, List<Reference> references) {
        /** Derived from the content, so a schema has one GUID in every embedded registry. */
        UUID guid() {
            StringBuilder content = new StringBuilder(schema);
            references.forEach(to -> content.append('\n')
                    .append(to.name())
                    .append('\n')
                    .append(to.subject())
                    .append('\n')
                    .append(to.version()));
            return UUID.nameUUIDFromBytes(content.toString().getBytes(UTF_8));
        }
    }

    record Reference(String name, String subject, int version) {}

    RegistryContents {
        for (List<Integer> ids : subjects.values()) {
            if (ids.isEmpty() || ids.stream().anyMatch(id -> id < 1 || id > schemas.size())) {
                throw new IllegalArgumentException("a subject names a schema that is not there");
            }
        }
    }

    RegistryContents withVersion(String subject, Definition definition) {
        List<Definition> newSchemas = new ArrayList<>(schemas);
        if (!newSchemas.contains(definition)) {
            newSchemas.add(definition);
        }
        List<Integer> ids = new ArrayList<>(subjects.getOrDefault(subject, List.of()));
        ids.add(newSchemas.indexOf(definition) + 1);
        Map<String, List<Integer>> newSubjects = new TreeMap<>(subjects);
        newSubjects.put(subject, ids);
        return new RegistryContents(format, compatibility, newSchemas, newSubjects, subjectCompatibility);
    }

    /** With another level for one subject or, given null, for all that have none of their own. */
    RegistryContents withCompatibility(@Nullable String subject, Compatibility level) {
        if (subject == null) {
            return new RegistryContents(format, level, schemas, subjects, subjectCompatibility);
        }
        Map<String, Compatibility> levels = new TreeMap<>(subjectCompatibility);
        levels.put(subject, level);
        return new RegistryContents(format, compatibility, schemas, subjects, levels);
    }
}
