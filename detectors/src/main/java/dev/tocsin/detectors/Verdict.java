package dev.tocsin.detectors;

/** What a detector makes of one sample. */
public enum Verdict {
    /** Still in its warm-up, or otherwise unable to judge. An open incident stays open. */
    LEARNING,
    /** The series looks normal. Enough of these in a row close an incident. */
    NORMAL,
    /** No alarm, but not back to normal either: it opens no incident and holds an open one open. */
    UNSETTLED,
    /** A statistic reached its threshold. */
    ALARM
}
