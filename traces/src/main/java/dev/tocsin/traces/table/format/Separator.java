package dev.tocsin.traces.table.format;

import dev.tocsin.detectors.Internal;

/** What stands between the cells of a text table, in the order of preference where two explain a file equally well. */
@Internal
public enum Separator {
    TAB('\t'),
    SEMICOLON(';'),
    PIPE('|'),
    COMMA(','),
    /** Any run of spaces and tabs. */
    SPACES(' '),
    /** A table of one column. */
    NONE('\n');

    final char mark;

    Separator(char mark) {
        this.mark = mark;
    }
}
