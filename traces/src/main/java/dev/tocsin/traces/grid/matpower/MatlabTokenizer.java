package dev.tocsin.traces.grid.matpower;

import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Text;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The tokens of MATLAB source, one at a time, without comments and line continuations. */
final class MatlabTokenizer {
    /** What a token is. A line break is the symbol {@code \n}. */
    enum Type {
        NUMBER,
        NAME,
        TEXT,
        SYMBOL,
        END
    }

    /** Spaces matter between brackets, where {@code 1 -2} is two values and {@code 1 - 2} is one. */
    record Token(Type type, String text, int line, boolean spaceBefore, boolean spaceAfter) {
        boolean is(String symbol) {
            return type == Type.SYMBOL && text.equals(symbol);
        }

        boolean isWord(String word) {
            return type == Type.NAME && text.equals(word);
        }

        boolean endsStatement() {
            return type == Type.END || is("\n") || is(";") || is(",");
        }

        String described() {
            return type == Type.END ? "the end of the file" : is("\n") ? "the end of the line" : Text.quote(text);
        }
    }

    private static final Pattern NUMBER =
            Pattern.compile("(?:\\d++(?:\\.(?![*/^]|\\.\\.)\\d*+)?|\\.\\d++)(?:[eEdD][+-]?\\d++)?");
    private static final Pattern NAME = Pattern.compile("[A-Za-z]\\w*+(?:\\.[A-Za-z]\\w*+)*+");

    private final String file;
    private final String source;
    private final Matcher number;
    private final Matcher name;
    private int at;
    private int line = 1;
    private Token next;

    MatlabTokenizer(String file, String text) {
        this.file = file;
        source = text.replace("\uFEFF", "").replace("\r\n", "\n").replace('\r', '\n');
        number = NUMBER.matcher(source);
        name = NAME.matcher(source);
        next = scan();
    }

    Token peek() {
        return next;
    }

    Token take() {
        Token taken = next;
        next = scan();
        return taken;
    }

    /** Takes the next token if it is this symbol. */
    boolean skip(String symbol) {
        boolean found = next.is(symbol);
        if (found) {
            take();
        }
        return found;
    }

    void expect(String symbol) {
        if (!skip(symbol)) {
            throw error(next.line(), "expected '" + symbol + "', but found " + next.described());
        }
    }

    InputException error(int where, String problem) {
        return new InputException(file + ", line " + where + ": " + problem);
    }

    /** An error for MATLAB that is valid, perhaps, but more than a case file needs. */
    InputException unsupported(int where, String what) {
        return error(
                where,
                "Tocsin cannot run " + what + ". Load the case in MATPOWER and write it out again with"
                        + " savecase, which leaves plain tables");
    }

    private Token scan() {
        int from = at;
        skipBlanks();
        int start = at;
        int startLine = line;
        Type type = Type.SYMBOL;
        if (at == source.length()) {
            type = Type.END;
        } else if (number.region(at, source.length()).lookingAt()) {
            type = Type.NUMBER;
            at = number.end();
        } else if (name.region(at, source.length()).lookingAt()) {
            type = Type.NAME;
            at = name.end();
        } else if (source.charAt(at) == '"' || (source.charAt(at) == '\'' && !(at == from && followsValue()))) {
            type = Type.TEXT;
            skipText();
        } else {
            line += source.charAt(at) == '\n' ? 1 : 0;
            at += source.startsWith(".*", at) || source.startsWith("./", at) || source.startsWith(".^", at) ? 2 : 1;
        }
        boolean spaceAfter = at < source.length() && isBlank(source.charAt(at));
        return new Token(type, source.substring(start, at), startLine, start > from, spaceAfter);
    }

    /** A quote right after a value transposes it; anywhere else it opens a text. */
    private boolean followsValue() {
        return at > 0
                && (Character.isLetterOrDigit(source.charAt(at - 1)) || "_)]}.'".indexOf(source.charAt(at - 1)) >= 0);
    }

    private void skipText() {
        char quote = source.charAt(at);
        do {
            do {
                at++;
                if (at == source.length() || source.charAt(at) == '\n') {
                    throw error(line, "a quoted text does not end on its line");
                }
            } while (source.charAt(at) != quote);
            at++;
        } while (at < source.length() && source.charAt(at) == quote);
    }

    private void skipBlanks() {
        while (at < source.length()) {
            char c = source.charAt(at);
            if (isBlank(c)) {
                at++;
            } else if (c == '%' || c == '#') {
                skipComment();
            } else if (source.startsWith("...", at)) {
                at = Math.min(source.length(), endOfLine() + 1);
                line++;
            } else {
                return;
            }
        }
    }

    /** Blocks open and close on lines of their own, and they nest. */
    private void skipComment() {
        int opened = line;
        int depth = 0;
        while (true) {
            String whole = source.substring(source.lastIndexOf('\n', at - 1) + 1, endOfLine())
                    .strip();
            depth += whole.equals("%{") || whole.equals("#{") ? 1 : whole.equals("%}") || whole.equals("#}") ? -1 : 0;
            at = endOfLine();
            if (depth <= 0) {
                return;
            } else if (at == source.length()) {
                throw error(opened, "a block comment is never closed");
            }
            at++;
            line++;
        }
    }

    private int endOfLine() {
        int end = source.indexOf('\n', at);
        return end < 0 ? source.length() : end;
    }

    private static boolean isBlank(char c) {
        return c == ' ' || c == '\t' || c == '\f' || c == '\u00a0';
    }
}
