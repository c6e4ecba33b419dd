package dev.tocsin.traces.water;

import dev.tocsin.detectors.Names;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.settings.Shared;
import dev.tocsin.detectors.settings.Values;
import dev.tocsin.detectors.water.Gauge;
import dev.tocsin.detectors.water.HeldOut;
import dev.tocsin.detectors.water.LearnedPlant;
import dev.tocsin.detectors.water.Relation;
import dev.tocsin.detectors.water.Relation.Condition;
import dev.tocsin.detectors.water.Relation.Form;
import dev.tocsin.detectors.water.Relation.Regime;
import dev.tocsin.detectors.water.Relation.Tail;
import dev.tocsin.detectors.water.Relation.Term;
import dev.tocsin.schemas.yaml.Yaml;
import java.time.ZoneId;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

/** Reads a model file of the type {@code learned}, as {@link LearnedWriter} writes it. */
final class LearnedReader {
    private static final double LARGEST = 1e100;

    private final Map<String, Integer> channels = new HashMap<>();
    private final boolean ownLimits;

    private LearnedReader(boolean ownLimits) {
        this.ownLimits = ownLimits;
    }

    static LearnedPlant read(Yaml root, boolean ownLimits) {
        root.allowOnly(List.of("type", "version", "period", "zone", "channels", "relations", "held-out"));
        LearnedReader reader = new LearnedReader(ownLimits);
        List<Gauge> gauges = each(root.require("channels"), reader::gauge);
        List<Relation> relations = each(root.require("relations"), reader::relation);
        Yaml zoneNode = root.require("zone");
        ZoneId zone = WaterModelFile.at(zoneNode, () -> Shared.ZONE.parser().apply(zoneNode.text()));
        HeldOut heldOut = reader.heldOut(root.require("held-out"));
        return WaterModelFile.at(
                root, () -> new LearnedPlant(WaterModelFile.period(root), zone, gauges, relations, heldOut));
    }

    /** Refuses any key but these, and the one that version 2 added. */
    private void allowOnly(Yaml node, String added, String... keys) {
        node.allowOnly(Stream.concat(Stream.of(keys), Stream.ofNullable(ownLimits ? added : null))
                .toList());
    }

    private HeldOut heldOut(Yaml node) {
        allowOnly(node, "blocks", "samples", "peaks");
        int blocks = ownLimits ? (int) number(node.require("blocks")) : 0;
        if (ownLimits && blocks < 1) {
            throw node.require("blocks").error("the number of blocks must be above zero");
        }
        List<Double> peaks = each(node.require("peaks"), LearnedReader::number);
        return WaterModelFile.at(node, () -> new HeldOut((long) number(node.require("samples")), peaks, blocks));
    }

    private Gauge gauge(Yaml node) {
        node.allowOnly(List.of("name", "mean", "low", "high", "resolution", "discrete"));
        String name = node.require("name").text();
        if (channels.put(name, channels.size()) != null) {
            throw node.error("the channel " + Text.quote(name) + " is named twice; keep one");
        }
        return new Gauge(
                name,
                number(node.require("mean")),
                number(node.require("low")),
                number(node.require("high")),
                number(node.require("resolution")),
                Values.flag(node.require("discrete").text()));
    }

    private Relation relation(Yaml node) {
        allowOnly(node, "drift", "channel", "constant", "terms", "noise", "least-noise", "regimes", "tails");
        List<Tail> tails = each(node.require("tails"), tail -> {
            List<Yaml> parts = parts(tail, 2, "a start and a spread");
            return new Tail(number(parts.get(0)), number(parts.get(1)), ownLimits);
        });
        if (tails.size() != Relation.WINDOWS) {
            throw node.require("tails").error("needs " + Relation.WINDOWS + " tails, one for each window");
        }
        return new Relation(
                channel(node.require("channel")),
                number(node.require("constant")),
                node.find("terms").map(terms -> each(terms, this::term)).orElse(List.of()),
                number(node.require("noise")),
                number(node.require("least-noise")),
                node.find("regimes").map(regimes -> each(regimes, this::regime)).orElse(List.of()),
                tails,
                node.find("drift").map(LearnedReader::number).orElse(0.0));
    }

    private Term term(Yaml node) {
        List<Yaml> parts = parts(node, 3, "a coefficient, a form and a channel");
        Form form = Names.choose("form", parts.get(1).text(), List.of(Form.values()), WaterModelFile::word);
        if (!form.isDaily()) {
            return new Term(number(parts.get(0)), form, channel(parts.get(2)));
        }
        double cycles = parts.get(2).number();
        if (cycles != Math.rint(cycles) || cycles < 1 || cycles > Relation.HARMONICS) {
            throw node.error("a daily wave has from 1 to " + Relation.HARMONICS + " whole cycles");
        }
        return new Term(number(parts.get(0)), form, (int) cycles);
    }

    private Regime regime(Yaml node) {
        List<Yaml> parts = parts(node, 4, "a channel, a condition and two factors");
        return new Regime(
                Names.choose("condition", parts.get(1).text(), List.of(Condition.values()), WaterModelFile::word),
                channel(parts.get(0)),
                number(parts.get(2)),
                number(parts.get(3)));
    }

    private int channel(Yaml node) {
        Integer position = channels.get(node.text());
        if (position == null) {
            throw node.error("the channel " + Text.quote(node.text()) + " is not listed under 'channels'");
        }
        return position;
    }

    private static double number(Yaml node) {
        if (Math.abs(node.number()) > LARGEST) {
            throw node.error("this number is too large to have come from a fit; fit again");
        }
        return node.number();
    }

    private static List<Yaml> parts(Yaml node, int count, String meaning) {
        if (node.list().size() != count) {
            throw node.error("expected " + meaning);
        }
        return node.list();
    }

    private static <T> List<T> each(Yaml list, Function<Yaml, T> read) {
        return list.list().stream()
                .map(item -> WaterModelFile.at(item, () -> read.apply(item)))
                .toList();
    }
}
