function mpc = feeder
% A made-up feeder. It's 100% invented.
mpc.version = '2';
mpc.baseMVA = 50/3;
mpc.bus = [ %% Pd in kW
	1	3	0	0	0	0	1	1	0	12/sqrt(3)	1	1	1
	2	1	100	60	0	0	1	1	0	12 / sqrt(3)	1	1.1	0.9;
	3,	1,	-40,	0,	0,	0,	1,	1,	0,	11,	1,	1.1,	0.9;
	4	1	200 ...
		0	0	0	1	1	0	11	1	1.1	0.9;
];
mpc.gen = [
	1	0	0	10	-10	1	100	1	10	0;
];
mpc.branch = [
	1	2	0.1	0.1	0	0	0	0	0	0	1	-360	360;
	2	3	0.1	0.1	0	0.5	0	0	0	0	1	-360	360;
	2	4	0.1	0.1	0	0.15	0	0	0	0	1	-360	360;
	3	4	0.1	0.1	0	0	0	0	0	0	0	-360	360;
];
mpc.bus_name = { 'Source'; 'Mill; 5%'; 'Roof'; 'Bob''s' };
[PQ, PV, REF, NONE, BUS_I, BUS_TYPE, PD, QD, GS, BS, BUS_AREA, VM, ...
    VA, BASE_KV] = idx_bus;
mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R BR_X]) / (mpc.bus(1, BASE_KV)^2 / mpc.baseMVA);
mpc.bus(:, [PD, QD]) = mpc.bus(:, [PD, QD]) / 1e3;
pf = 0.85;
mpc.bus(:, QD) = mpc.bus(:, PD) * sin(acos(pf));
mpc.bus(:, PD) = mpc.bus(:, PD) * pf;
