package dev.tocsin.detectors.time;

import java.util.Locale;

/** A moving place in the text of a time. Every kind of space reads as a plain one. */
final class TextCursor {
    private char[] text = {};
    private int at;
    private int end;

    void reset(char[] text, int from, int to) {
        this.text = text;
        this.at = from;
        this.end = to;
    }

    boolean atEnd() {
        return at == end;
    }

    /** The character this far ahead, or zero past the end. */
    char peek(int ahead) {
        char c = at + ahead < end ? text[at + ahead] : 0;
        return c >= 0xA0 && Character.isSpaceChar(c) ? ' ' : c;
    }

    boolean isDigit(int ahead) {
        return at + ahead < end && text[at + ahead] >= '0' && text[at + ahead] <= '9';
    }

    int digitsAhead() {
        int count = 0;
        while (isDigit(count)) {
            count++;
        }
        return count;
    }

    boolean take(char expected) {
        boolean found = at < end && text[at] == expected;
        at += found ? 1 : 0;
        return found;
    }

    /** Takes this lower-case text, in any letter case. */
    boolean take(String expected) {
        for (int i = 0; i < expected.length(); i++) {
            if (Character.toLowerCase(peek(i)) != expected.charAt(i)) {
                return false;
            }
        }
        at += expected.length();
        return true;
    }

    /** Takes a run of these characters, and tells whether there was one. */
    boolean takeAny(String characters) {
        int start = at;
        while (at < end && characters.indexOf(peek(0)) >= 0) {
            at++;
        }
        return at > start;
    }

    /** Takes the rest if it starts and ends with these brackets. */
    boolean takeRest(char open, char close) {
        boolean found = peek(0) == open && text[end - 1] == close;
        at = found ? end : at;
        return found;
    }

    /** Takes a run of letters, and gives it in lower case. */
    String word() {
        int start = at;
        while (at < end && Character.isLetter(text[at])) {
            at++;
        }
        return new String(text, start, at - start).toLowerCase(Locale.ROOT);
    }

    /** Takes exactly this many digits, or gives -1. */
    int number(int digits) {
        int value = 0;
        for (int i = 0; i < digits; i++) {
            if (!isDigit(0)) {
                return -1;
            }
            value = value * 10 + text[at++] - '0';
        }
        return value;
    }

    /** Takes a whole run of digits if its length is in this range, or gives -1. */
    int number(int least, int most) {
        int digits = digitsAhead();
        return digits < least || digits > most ? -1 : number(digits);
    }

    /** Takes the digits of a fraction, and gives the first six. */
    int millionths() {
        int value = 0;
        for (int place = 100_000; isDigit(0); place /= 10) {
            value += (text[at++] - '0') * place;
        }
        return value;
    }
}
