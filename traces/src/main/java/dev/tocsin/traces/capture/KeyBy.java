package dev.tocsin.traces.capture;

/** What splits a capture's packets into series. */
enum KeyBy {
    DESTINATION,
    PROTOCOL,
    INTERFACE
}
