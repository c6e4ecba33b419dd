package dev.tocsin.detectors.grid.ac;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.grid.residual.AcCase;
import dev.tocsin.detectors.grid.residual.MeterModel;
import dev.tocsin.detectors.grid.residual.Network;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What all series of one case share for its AC equations. These are set up at first use, which may solve a power flow. */
@Internal
public final class AcModel {
    /** One thread's room for a sample, so that no series holds large arrays. */
    static final class Room {
        /** For each branch: what enters it, and the part of that which its past and the load do not explain. */
        final double[] flows;

        final double[] surprises;
        /** For each meter: what the branches' learned gains add to it. */
        final double[] byGains;

        final double[] perBus;
        final double[] allowed;

        Room(Network network) {
            flows = new double[network.injectionMeter(network.buses().size())];
            surprises = new double[network.branches().size()];
            byGains = new double[flows.length];
            allowed = new double[flows.length];
            perBus = new double[network.buses().size()];
        }
    }

    final MeterModel meters;
    final Network network;
    /** What the case's buses consume, by which a load is measured. */
    final double loadMw;

    private final AcCase ac;
    private final double[] shiftOffsets;
    private final ThreadLocal<Room> rooms;
    private volatile @Nullable AcEquations equations;

    private AcModel(MeterModel meters, Network network, AcCase ac) {
        this.meters = meters;
        this.network = network;
        this.ac = ac;
        loadMw = network.buses().stream()
                .mapToDouble(bus -> Math.max(0, bus.loadMw() - bus.generationMw()))
                .sum();
        rooms = ThreadLocal.withInitial(() -> new Room(network));
        shiftOffsets = new double[meters.names().size()];
        for (int branch = 0; branch < network.branches().size(); branch++) {
            Network.Branch line = network.branches().get(branch);
            network.faultOn(branch).addTo(shiftOffsets, -line.mwPerRadian() * line.shiftRadians());
        }
    }

    /** Empty for an explicit H, and for a network without the rest of its case. */
    public static Optional<AcModel> of(MeterModel meters) {
        return meters.network().flatMap(network -> network.ac().map(ac -> new AcModel(meters, network, ac)));
    }

    AcEquations equations() {
        AcEquations known = equations;
        if (known == null) {
            known = new AcEquations(network, ac);
            equations = known;
        }
        return known;
    }

    Room room() {
        return rooms.get();
    }

    /** The offset that the user's model file gives a meter. */
    double statedOffsetMw(int meter) {
        return meters.offsetMw(meter) - shiftOffsets[meter];
    }
}
