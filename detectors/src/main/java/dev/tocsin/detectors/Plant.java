package dev.tocsin.detectors;

/** What a model file describes: a grid and its meters, a water system's matrices, or relations learned by a fit. */
public interface Plant {}
