package dev.tocsin.benchmarks;

import java.util.Arrays;

/** The entry point of {@code benchmarks/run}. */
public final class Benchmarks {
    private Benchmarks() {}

    public static void main(String[] args) throws Exception {
        org.openjdk.jmh.Main.main(Arrays.copyOfRange(args, 1, args.length));
    }
}
