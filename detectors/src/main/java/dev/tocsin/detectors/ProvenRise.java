package dev.tocsin.detectors;

/** An alarm that a detector is sure to raise, known before the sample that will raise it is complete. */
@Internal
public record ProvenRise(Evidence evidence, Severity severity, Finding finding) {}
