package dev.tocsin.detectors.grid.residual;

import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Internal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.data.DMatrixSparseCSC;
import org.ejml.data.DMatrixSparseTriplet;
import org.ejml.interfaces.linsol.LinearSolverSparse;
import org.ejml.ops.DConvertMatrixStruct;
import org.ejml.sparse.FillReducing;
import org.ejml.sparse.csc.factory.LinearSolverFactory_DSCC;
import org.jspecify.annotations.Nullable;

/**
 * A grid in the DC approximation: a branch carries b (θ_from − θ_to − shift), and a bus injects the sum of what leaves
 * it. The states are the angles of all buses but one in each island.
 */
public final class Network {
    public static final String FLOW = "flow_";
    static final String INJECTION = "inj_";
    private static final int REFERENCE = -1;

    /** A bus. Each island's angles are counted from its slack bus, or else from its first. */
    public record Bus(long number, boolean slack, double generationMw, double loadMw) {}

    /** A branch between two buses, by their numbers. One that is out of service has a susceptance of 0. */
    public record Branch(long from, long to, double mwPerRadian, double shiftRadians) {}

    private final List<Bus> buses;
    private final List<Branch> branches;
    private final Map<Long, Integer> positions = new HashMap<>();
    /** For each bus, its state's number or {@link #REFERENCE}. */
    private final int[] stateOf;

    private final int states;

    private final List<Fault> faults;
    private final @Nullable AcCase ac;

    public Network(List<Bus> buses, List<Branch> branches) {
        this(buses, branches, null);
    }

    @Internal
    public Network(List<Bus> buses, List<Branch> branches, @Nullable AcCase ac) {
        this.ac = ac;
        this.buses = List.copyOf(buses);
        this.branches = List.copyOf(branches);
        for (Bus bus : buses) {
            if (positions.put(bus.number(), positions.size()) != null) {
                throw new InputException("bus " + bus.number() + " is listed twice");
            }
        }
        int[] towardsReference = IntStream.range(0, buses.size()).toArray();
        for (Branch branch : branches) {
            int a = reference(towardsReference, position(branch.from()));
            int b = reference(towardsReference, position(branch.to()));
            if (branch.mwPerRadian() != 0) {
                boolean keepA = buses.get(a).slack() == buses.get(b).slack()
                        ? a < b
                        : buses.get(a).slack();
                towardsReference[keepA ? b : a] = keepA ? a : b;
            }
        }
        int count = 0;
        stateOf = new int[buses.size()];
        for (int bus = 0; bus < stateOf.length; bus++) {
            stateOf[bus] = towardsReference[bus] == bus ? REFERENCE : count++;
        }
        states = count;
        faults = IntStream.range(0, branches.size())
                .mapToObj(branch -> new Fault(
                        branch,
                        injectionMeter(position(branches.get(branch).from())),
                        injectionMeter(position(branches.get(branch).to()))))
                .toList();
    }

    private static int reference(int[] towards, int start) {
        int bus = start;
        while (towards[bus] != bus) {
            towards[bus] = towards[towards[bus]];
            bus = towards[bus];
        }
        return bus;
    }

    private int position(long number) {
        Integer position = positions.get(number);
        if (position == null) {
            throw new InputException("a branch ends at bus " + number + ", which is not listed");
        }
        return position;
    }

    public List<Bus> buses() {
        return buses;
    }

    /** The branches. A branch's place here is also the number of its flow meter. */
    @Internal
    public List<Branch> branches() {
        return branches;
    }

    /** The number of the injection meter of the bus at this place in {@link #buses}. */
    @Internal
    public int injectionMeter(int bus) {
        return branches.size() + bus;
    }

    /** The meters that a flow on this branch moves. */
    @Internal
    public Fault faultOn(int branch) {
        return faults.get(branch);
    }

    /** Whether the bus at this place is the one of its island from which angles are counted. */
    @Internal
    public boolean isReference(int bus) {
        return stateOf[bus] == REFERENCE;
    }

    /** The rest of the case, if it had all that the AC equations need. */
    @Internal
    public Optional<AcCase> ac() {
        return Optional.ofNullable(ac);
    }

    /** This grid with a branch out of service. */
    @Internal
    public Network without(int branch) {
        List<Branch> rest = new ArrayList<>(branches);
        rest.set(branch, new Branch(rest.get(branch).from(), rest.get(branch).to(), 0, 0));
        return new Network(buses, rest, ac);
    }

    @Internal
    public int islands() {
        return buses.size() - states;
    }

    /** A flow meter on every branch, in order, then an injection meter at every bus. */
    public MeterModel meters() {
        MeterModel.Builder meters = new MeterModel.Builder(states);
        List<Map<Integer, Double>> injections = Stream.<Map<Integer, Double>>generate(HashMap::new)
                .limit(buses.size())
                .toList();
        double[] injectionOffsets = new double[buses.size()];
        Map<String, Integer> listed = new HashMap<>();
        for (Branch branch : branches) {
            int from = position(branch.from());
            int to = position(branch.to());
            Map<Integer, Double> flow = new HashMap<>();
            flow.put(stateOf[from], branch.mwPerRadian());
            flow.merge(stateOf[to], -branch.mwPerRadian(), Double::sum);
            flow.remove(REFERENCE);
            double offset = 0 - branch.mwPerRadian() * branch.shiftRadians();
            String name = FLOW + branch.from() + "_" + branch.to();
            int ordinal = listed.merge(name, 1, Integer::sum);
            meters.add(ordinal == 1 ? name : name + "_" + ordinal, flow, offset);
            flow.forEach((state, value) -> {
                injections.get(from).merge(state, value, Double::sum);
                injections.get(to).merge(state, -value, Double::sum);
            });
            injectionOffsets[from] += offset;
            injectionOffsets[to] -= offset;
        }
        for (int bus = 0; bus < buses.size(); bus++) {
            meters.add(INJECTION + buses.get(bus).number(), injections.get(bus), injectionOffsets[bus]);
        }
        return meters.build(this);
    }

    /**
     * The DC power flow, for one thread: from the MW injected at each bus to the state. Each island's reference bus
     * takes up its balance.
     */
    public UnaryOperator<double[]> powerFlow() {
        if (states == 0) {
            return injections -> new double[0];
        }
        MeterModel meters = meters();
        DMatrixSparseCSC rows = meters.rows();
        DMatrixSparseTriplet entries = new DMatrixSparseTriplet(states, states, rows.nz_length);
        for (int bus = 0; bus < buses.size(); bus++) {
            int meter = branches.size() + bus;
            for (int at = rows.col_idx[meter]; stateOf[bus] != REFERENCE && at < rows.col_idx[meter + 1]; at++) {
                entries.addItem(stateOf[bus], rows.nz_rows[at], rows.nz_values[at]);
            }
        }
        int[] place = MinimumDegree.places(DConvertMatrixStruct.convert(entries, new DMatrixSparseCSC(1, 1)));
        for (int at = 0; at < 2 * entries.nz_length; at++) {
            entries.nz_rowcol.data[at] = place[entries.nz_rowcol.data[at]];
        }
        LinearSolverSparse<DMatrixSparseCSC, DMatrixRMaj> solver = LinearSolverFactory_DSCC.lu(FillReducing.NONE);
        if (!solver.setA(DConvertMatrixStruct.convert(entries, new DMatrixSparseCSC(1, 1)))) {
            throw new InputException("the grid has no DC power flow, because reactances of opposite sign cancel");
        }
        return injections -> {
            DMatrixRMaj net = new DMatrixRMaj(states, 1);
            for (int bus = 0; bus < buses.size(); bus++) {
                if (stateOf[bus] != REFERENCE) {
                    net.set(place[stateOf[bus]], injections[bus] - meters.offsetMw(branches.size() + bus));
                }
            }
            DMatrixRMaj angles = new DMatrixRMaj(states, 1);
            solver.solve(net, angles);
            return Arrays.stream(place).mapToDouble(angles::get).toArray();
        };
    }
}
