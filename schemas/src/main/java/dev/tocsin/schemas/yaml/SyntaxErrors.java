package dev.tocsin.schemas.yaml;

import java.util.Objects;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.ReaderException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;

/** Says what a typist did, where the parser says what it expected. The line is not quoted, since it may hold a password. */
final class SyntaxErrors {
    private SyntaxErrors() {}

    static YamlException explain(String file, String text, YamlEngineException failure) {
        if (failure instanceof ReaderException unprintable) {
            int at = Math.max(0, text.indexOf(unprintable.getCodePoint()));
            return new YamlException(
                    "%s, line %s: not valid YAML: it holds the control character U+%04X; is this a text file?"
                            .formatted(
                                    file, (text.substring(0, at) + ".").lines().count(), unprintable.getCodePoint()));
        }
        if (!(failure instanceof MarkedYamlEngineException marked)
                || marked.getProblemMark().isEmpty()) {
            return new YamlException(file + ": not valid YAML: " + failure.getMessage());
        }
        String problem = marked.getProblem();
        String context = Objects.toString(marked.getContext(), "");
        boolean unclosed = context.contains("quoted scalar") && problem.contains("unexpected");
        Mark mark = (unclosed || context.contains("simple key") ? marked.getContextMark() : marked.getProblemMark())
                .orElse(marked.getProblemMark().get());
        String line = text.lines().skip(mark.getLine()).findFirst().orElse("");
        String advice;
        if (unclosed) {
            advice = "this quote is never closed";
        } else if (line.matches("(?s) *+\\t.*")) {
            advice = "the line is indented with a tab; indent with spaces";
        } else if (context.contains("double-quoted")) {
            advice = "a backslash in double quotes starts an escape; use single quotes, as for a Windows path";
        } else if (context.contains("simple key")) {
            advice = "expected 'key: value', with a space after the colon";
        } else if (problem.startsWith("mapping values")) {
            advice = "a colon is out of place; check this line's indentation and the colon on the line above,"
                    + " or quote a value that holds ': '";
        } else if (context.contains("parsing a block") && problem.contains("<block end>")) {
            advice = "this does not line up with the lines above it, or follows a closing quote";
        } else if (context.contains("parsing a flow")) {
            advice = "expected a comma, or the bracket that closes the one on line "
                    + (marked.getContextMark().orElse(mark).getLine() + 1);
        } else if (problem.contains("cannot start any token")) {
            advice = "no value can start with this character; put the value in quotes";
        } else {
            advice = problem.replaceFirst(",? but found.*", "");
        }
        return new YamlException(file + ", line " + (mark.getLine() + 1) + ", column " + (mark.getColumn() + 1)
                + ": not valid YAML: " + advice);
    }
}
