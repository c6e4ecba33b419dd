package dev.tocsin.traces.table.row;

import dev.tocsin.detectors.Internal;
import java.util.regex.Pattern;

/**
 * Writes text as a CSV cell that no spreadsheet runs as a formula, and undoes that on reading. Text that starts like a
 * formula, after any apostrophes and blanks, gains one apostrophe.
 */
@Internal
public final class FormulaEscaping {
    private static final Pattern FORMULA = Pattern.compile("['\\s]*+[=+\\-@\\uFF1D\\uFF0B\\uFF0D\\uFF20]");
    private static final Pattern NEEDS_QUOTES = Pattern.compile("[,;|\"\\t\\r\\n]");

    private FormulaEscaping() {}

    public static String cell(String text) {
        String inert = FORMULA.matcher(text).lookingAt() ? "'" + text : text;
        return NEEDS_QUOTES.matcher(inert).find() ? '"' + inert.replace("\"", "\"\"") + '"' : inert;
    }

    /** The text that a cell stands for, once its quotes are gone. */
    public static String restore(String cell) {
        return cell.startsWith("'") && FORMULA.matcher(cell).lookingAt() ? cell.substring(1) : cell;
    }
}
