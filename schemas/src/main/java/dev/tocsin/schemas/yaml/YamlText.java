package dev.tocsin.schemas.yaml;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Turns a file's bytes into the text that its author saw. */
final class YamlText {
    static final int MOST_BYTES = 32 << 20;

    private static final Charset WINDOWS = Charset.forName("windows-1252");
    private static final Pattern NOT_ASCII = Pattern.compile("(?m)^[ \\t]*+#.*+|([\\x80-\\xFF]++)", Pattern.UNIX_LINES);

    /** Western words have no more accented letters in a row, but two Chinese characters or a Russian word do. */
    private static final int LONGEST_WESTERN_RUN = 3;

    private static final Pattern ODD_SPACES = Pattern.compile("(?m)(^ *+\\t\\h*+(?=[^\\s#]))|[\\h&&[^ ]]++");
    private static final Pattern FENCE = Pattern.compile("(?m)^```\\w*+\\h*+$");

    private YamlText() {}

    static String read(Path file) {
        byte[] bytes;
        try (InputStream in = Files.newInputStream(file)) {
            bytes = in.readNBytes(MOST_BYTES + 1);
        } catch (NoSuchFileException e) {
            throw new YamlException(file + ": no such file");
        } catch (AccessDeniedException e) {
            throw new YamlException(file + ": permission denied");
        } catch (IOException e) {
            throw new YamlException(file + ": cannot be read: " + e.getMessage());
        }
        if (bytes.length > MOST_BYTES) {
            throw new YamlException(file + ": larger than the limit of 32 MB for a YAML file");
        }
        String raw = new String(bytes, ISO_8859_1);
        if (raw.startsWith("\u00FF\u00FE\0\0") || raw.startsWith("\0\0\u00FE\u00FF")) {
            return new String(bytes, Charset.forName("UTF-32"));
        } else if (raw.startsWith("\u00FF\u00FE") || raw.startsWith("\u00FE\u00FF")) {
            return new String(bytes, StandardCharsets.UTF_16);
        } else if (bytes.length > 1 && (bytes[0] == 0) != (bytes[1] == 0)) {
            return new String(bytes, bytes[0] == 0 ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_16LE);
        }
        String text = new String(bytes, UTF_8);
        return text.indexOf('\uFFFD') < 0 ? text : mixed(file, raw);
    }

    /** Drops a byte-order mark, and the code fence that copying from a page adds. No line moves. */
    static String bare(String text) {
        return FENCE.matcher(text.startsWith("\uFEFF") ? text.substring(1) : text)
                .replaceAll("");
    }

    /** Makes a plain space of each tab and no-break space, except of tabs whose width would decide the nesting. */
    static String withPlainSpaces(String text) {
        boolean json = text.stripLeading().startsWith("{");
        return ODD_SPACES
                .matcher(text)
                .replaceAll(run -> run.group(1) != null && !json
                        ? run.group()
                        : " ".repeat(run.group().length()));
    }

    /** Each run of bytes outside ASCII is UTF-8 if it can be, and otherwise Windows-1252 if that is plausible. */
    private static String mixed(Path file, String raw) {
        return NOT_ASCII.matcher(raw).replaceAll(run -> {
            byte[] bytes = run.group().getBytes(ISO_8859_1);
            String text = new String(bytes, UTF_8);
            if (text.indexOf('\uFFFD') < 0) {
                return Matcher.quoteReplacement(text);
            }
            text = new String(bytes, WINDOWS);
            if (run.group(1) != null && (bytes.length > LONGEST_WESTERN_RUN || text.indexOf('\uFFFD') >= 0)) {
                long line = (raw.substring(0, run.start()) + ".").lines().count();
                throw new YamlException(
                        file + ", line " + line + ": is in an unknown encoding; save the file as UTF-8");
            }
            return Matcher.quoteReplacement(text);
        });
    }
}
