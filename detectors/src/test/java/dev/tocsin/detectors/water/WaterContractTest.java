package dev.tocsin.detectors.water;

import dev.tocsin.detectors.DetectorContract;
import dev.tocsin.detectors.DetectorType;
import dev.tocsin.detectors.Model;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.water.Relation.Condition;
import dev.tocsin.detectors.water.Relation.Form;
import dev.tocsin.detectors.water.Relation.Regime;
import dev.tocsin.detectors.water.Relation.Tail;
import dev.tocsin.detectors.water.Relation.Term;
import java.time.Duration;
import java.time.ZoneId;
import java.util.List;
import org.junit.jupiter.api.Nested;

class WaterContractTest {
    abstract static class OnTheReservoir extends DetectorContract {
        private final String name;

        OnTheReservoir(String name) {
            this.name = name;
        }

        @Override
        protected DetectorType type() {
            return Water.type(name);
        }

        @Override
        protected Model model() {
            return Water.model(name, Reservoir.PLANT, "threshold", name.equals("fma") ? "20" : "6");
        }

        @Override
        protected List<Sample> trace() {
            return new Reservoir(1, 100).withTheft(100);
        }

        @Override
        protected int stateLimitBytes() {
            return 1024;
        }
    }

    @Nested
    class Fma extends OnTheReservoir {
        Fma() {
            super("fma");
        }
    }

    @Nested
    class WlCusum extends OnTheReservoir {
        WlCusum() {
            super("wl-cusum");
        }
    }

    @Nested
    class VtwlCusum extends OnTheReservoir {
        VtwlCusum() {
            super("vtwl-cusum");
        }
    }

    /** A fitted model of version 2, in which the level drifts and two faults overlap. */
    @Nested
    class AutoWithDrift extends DetectorContract {
        @Override
        protected DetectorType type() {
            return Water.type("auto");
        }

        @Override
        protected Model model() {
            List<Tail> tails = List.of(new Tail(3, 0.5, true), new Tail(2, 0.3, true), new Tail(1.5, 0.2, true));
            List<Gauge> gauges = List.of(
                    new Gauge("ph", 7, 6.5, 7.5, 0, false),
                    new Gauge("pressure", 53, 48, 58, 0, false),
                    new Gauge("pressure_kpa", 520, 470, 570, 0, false));
            List<Relation> relations = List.of(
                    new Relation(0, 7, List.of(), 0.1, 0.01, List.of(), tails, 1),
                    new Relation(1, 53, List.of(new Term(1 / 9.81, Form.NOW, 2)), 0.05, 0.01, List.of(), tails),
                    new Relation(1, 53, List.of(), 3, 0.01, List.of(), tails));
            HeldOut heldOut = new HeldOut(1000, List.of(), 288);
            return Water.model(
                    "auto",
                    new LearnedPlant(Duration.ofHours(1), ZoneId.of("UTC"), gauges, relations, heldOut),
                    "threshold",
                    "4");
        }

        @Override
        protected List<Sample> trace() {
            List<Sample> trace = Town.wandering(new Town(1).run(400), "ph", 0.3, 1);
            trace = Town.change(trace, "pressure", 150, 260, pressure -> pressure + 1);
            return Town.change(trace, "ph", 190, 215, ph -> ph + 2);
        }

        @Override
        protected int firstStateVersion() {
            return 2;
        }
    }

    /** Its plant is written out, so that a better fit leaves the frozen state valid. */
    @Nested
    class Auto extends DetectorContract {
        @Override
        protected DetectorType type() {
            return Water.type("auto");
        }

        @Override
        protected Model model() {
            List<Tail> tails = List.of(new Tail(0.8, 0.1), new Tail(0.4, 0.04), new Tail(0.25, 0.02));
            List<Gauge> gauges = List.of(
                    new Gauge("level", 3, 1, 5, 0, false),
                    new Gauge("pressure", 53, 48, 58, 0, false),
                    new Gauge("pump", 0.5, 0, 1, 0, true));
            List<Term> pressure =
                    List.of(new Term(1, Form.NOW, 0), new Term(4, Form.NOW, 2), new Term(0.01, Form.SINE, 1));
            List<Term> level = List.of(new Term(1, Form.PREVIOUS, 0), new Term(0.8, Form.PREVIOUS, 2));
            List<Relation> relations = List.of(
                    new Relation(1, 55, pressure, 0.4, 0.01, List.of(new Regime(Condition.SWITCHED, 2, 2, 1)), tails),
                    new Relation(0, 3, level, 0.2, 0.01, List.of(), tails),
                    new Relation(0, 3, List.of(), 1, 0.01, List.of(), tails));
            return Water.model(
                    "auto",
                    new LearnedPlant(
                            Duration.ofHours(1),
                            ZoneId.of("Europe/Paris"),
                            gauges,
                            relations,
                            new HeldOut(1000, List.of())),
                    "threshold",
                    "6");
        }

        @Override
        protected List<Sample> trace() {
            List<Sample> trace = new Town(1).run(400);
            trace = Town.change(trace, "level", 190, 215, level -> level + 3);
            trace = Town.change(trace, "level", 50, 60, level -> Double.NaN);
            return Town.change(trace, "pressure", 100, 400, pressure -> Math.rint(10 * pressure) / 10);
        }
    }
}
