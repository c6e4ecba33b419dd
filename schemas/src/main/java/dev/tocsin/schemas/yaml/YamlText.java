package dev.tocsin.schemas.yaml;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Optional;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Compose;
import org.snakeyaml.engine.v2.api.lowlevel.Parse;
import org.snakeyaml.engine.v2.events.CollectionEndEvent;
import org.snakeyaml.engine.v2.events.CollectionStartEvent;
import org.snakeyaml.engine.v2.events.Event;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;
import org.snakeyaml.engine.v2.nodes.Node;

/** Turns a file's bytes into a YAML tree, within limits on size and depth. */
final class YamlText {
    private static final int MOST_BYTES = 32 << 20;
    private static final int DEEPEST = 32;

    private YamlText() {}

    static String read(Path file) {
        byte[] bytes;
        try (InputStream in = Files.newInputStream(file)) {
            bytes = in.readNBytes(MOST_BYTES + 1);
        } catch (NoSuchFileException e) {
            throw new YamlException(file + ": no such file");
        } catch (IOException e) {
            throw new YamlException(file + ": cannot be read: " + e.getMessage());
        }
        if (bytes.length > MOST_BYTES) {
            throw new YamlException(file + ": larger than the limit of 32 MB for a YAML file");
        }
        if (bytes.length > 1 && bytes[0] + bytes[1] == (byte) 0xFE + (byte) 0xFF && bytes[0] < 0 && bytes[1] < 0) {
            return new String(bytes, StandardCharsets.UTF_16);
        }
        try {
            return UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
        } catch (CharacterCodingException e) {
            return new String(bytes, Charset.forName("windows-1252"));
        }
    }

    static Node compose(String file, String text) {
        LoadSettings settings =
                LoadSettings.builder().setCodePointLimit(MOST_BYTES).build();
        try {
            int depth = 0;
            for (Event event : new Parse(settings).parseString(text)) {
                depth += event instanceof CollectionStartEvent ? 1 : event instanceof CollectionEndEvent ? -1 : 0;
                if (depth > DEEPEST) {
                    throw new YamlException(
                            place(file, event.getStartMark()) + "nested deeper than the limit of " + DEEPEST);
                }
            }
            return new Compose(settings).composeString(text).orElseGet(() -> compose(file, "{}"));
        } catch (MarkedYamlEngineException e) {
            // The parser's own message quotes the line, which may hold a password.
            throw new YamlException(place(file, e.getProblemMark()) + "not valid YAML: " + e.getProblem());
        } catch (YamlEngineException e) {
            throw new YamlException(file + ": not valid YAML: " + e.getMessage());
        }
    }

    private static String place(String file, Optional<Mark> mark) {
        return file
                + mark.map(m -> ", line " + (m.getLine() + 1) + ", column " + (m.getColumn() + 1))
                        .orElse("") + ": ";
    }
}
