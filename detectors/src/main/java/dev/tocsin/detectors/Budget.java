package dev.tocsin.detectors;

import dev.tocsin.detectors.settings.Values;

/** The false alarms that an operator accepts: one per so much time, or one per so many samples, for each series. */
public sealed interface Budget {
    /** One false alarm in seven days. */
    Budget DEFAULT = new Time(7 * 86_400);

    /** The mean number of samples between false alarms, at least 2, when samples are this far apart. */
    double samples(double periodSeconds);

    /** The budget of each of {@code shares} series or statistics that together must keep to this one. */
    Budget split(double shares);

    /** Reads a duration such as {@code 7d}, or a bare number of samples. */
    static Budget parse(String text) {
        if (Character.isLetter(text.charAt(text.length() - 1))) {
            return new Time(Micros.toSeconds(Micros.of(Values.duration(text))));
        }
        return new Samples(Values.number(text));
    }

    /** One false alarm per this many seconds. */
    record Time(double seconds) implements Budget {
        public Time {
            if (!(seconds > 0 && Double.isFinite(seconds))) {
                throw new InputException("the time between false alarms must be above zero");
            }
        }

        @Override
        public double samples(double periodSeconds) {
            return Math.max(2, seconds / Math.max(periodSeconds, 1e-6));
        }

        @Override
        public Budget split(double shares) {
            return new Time(seconds * shares);
        }

        @Override
        public String toString() {
            return "one in " + Text.seconds(seconds);
        }
    }

    /** One false alarm per this many samples. */
    record Samples(double count) implements Budget {
        public Samples {
            if (!(count >= 2 && Double.isFinite(count))) {
                throw new InputException(
                        "a bare number counts samples and must be at least 2; for a time write 7d or 12h");
            }
        }

        @Override
        public double samples(double periodSeconds) {
            return count;
        }

        @Override
        public Budget split(double shares) {
            return new Samples(count * shares);
        }

        @Override
        public String toString() {
            return "one in " + Text.number(count) + " samples";
        }
    }
}
