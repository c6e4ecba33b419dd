function mpc = valley
% A made-up grid of 8 buses, for Tocsin's demo and simulator. It also ships as --model example:valley.
%
% A dam (bus 1) and a gas plant (bus 4) feed four towns and a smelter. The smelter (bus 8) hangs on one line,
% so with flow meters alone flow_7_8 is critical. Two lines run side by side from bus 1 to bus 2, and the
% transformer from bus 2 to bus 6 shifts the phase.

mpc.version = '2';
mpc.baseMVA = 100;

% bus type  Pd  Qd Gs Bs area Vm Va baseKV zone Vmax Vmin
mpc.bus = [
    1   3    0   0  0  0   1   1  0   220    1  1.1  0.9;
    2   1    0   0  0  0   1   1  0   220    1  1.1  0.9;
    3   1   85  20  0  0   1   1  0   220    1  1.1  0.9;
    4   2    0   0  0  0   1   1  0   220    1  1.1  0.9;
    5   1  120  30  0  0   1   1  0   220    1  1.1  0.9;
    6   1   60  15  0  0   1   1  0   132    1  1.1  0.9;
    7   1   45  10  0  0   1   1  0   132    1  1.1  0.9;
    8   1   70  25  0  0   1   1  0   132    1  1.1  0.9;
];

% bus  Pg  Qg Qmax Qmin Vg mBase status Pmax Pmin
mpc.gen = [
    1  240  0  150 -150  1  100    1     400   0;
    4  140  0  100 -100  1  100    1     220  40;
];

% from to    r      x     b  rateA rateB rateC ratio angle status angmin angmax
mpc.branch = [
    1   2  0.008  0.060   0   200   200   200   0      0     1    -360   360;
    1   2  0.009  0.066   0   200   200   200   0      0     1    -360   360;
    1   3  0.014  0.110   0   150   150   150   0      0     1    -360   360;
    2   3  0.010  0.075   0   150   150   150   0      0     1    -360   360;
    3   4  0.012  0.090   0   150   150   150   0      0     1    -360   360;
    3   5  0.011  0.085   0   150   150   150   0      0     1    -360   360;
    4   5  0.009  0.070   0   200   200   200   0      0     1    -360   360;
    2   6  0.002  0.095   0   160   160   160   0.98  -2     1    -360   360;
    5   7  0.002  0.120   0   120   120   120   1.02   0     1    -360   360;
    6   7  0.025  0.130   0   100   100   100   0      0     1    -360   360;
    7   8  0.015  0.080   0   100   100   100   0      0     1    -360   360;
];
