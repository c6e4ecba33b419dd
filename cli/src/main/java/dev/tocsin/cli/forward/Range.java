package dev.tocsin.cli.forward;

/**
 * The part of the alert topic to read.
 *
 * @param fromBeginning whether to start at the oldest alert, or with the next one to be raised
 * @param toEnd whether to stop where the topic ended at the start, or to follow it
 */
public record Range(boolean fromBeginning, boolean toEnd) {}
