"""One second of the pump motor under vector control sampled at 10 kHz, beside motulator."""

import numpy as np
from motulator.drive import model as plant
from motulator.drive.control import im as control
from motulator.drive.utils import InductionMachineInvGammaPars, InductionMachinePars
from timing import Measurement, best_time, deviation, show, show_faster

from acausal import System, build, time, where
from components.control import RotorFluxControl
from components.converters import Inverter
from components.electrical import ConstantVoltage, Ground
from components.machines import InductionMachine
from components.rotational import TorqueStep
from systems.motors import PUMP

PERIOD, INERTIA, LINK, LIMIT, SPEED, LOAD = 1e-4, 0.0435, 560, 32.4, 250, 18.14
TIMES = np.arange(10001) * PERIOD


def our_drive(switched):
    s, data = System("drive"), PUMP | {"J": INERTIA}
    s.control = RotorFluxControl(**data, flux_ref=0.949, i_max=LIMIT, v_max=311.1, period=PERIOD)
    s.link, s.ground = ConstantVoltage(V=LINK), Ground()
    s.inverter = Inverter(switched=True, f_carrier=0.5 / PERIOD) if switched else Inverter()
    s.motor, s.load = InductionMachine(**data), TorqueStep(step_torque=-LOAD, start_time=0.8)
    s.connect(s.link.p, s.inverter.p)
    s.connect(s.link.n, s.inverter.n, s.ground.p)
    s.connect(s.inverter.ac, s.motor.p)
    s.connect(s.motor.b, s.load.b)
    s.connect(s.control.v_ref, s.inverter.v_ref)
    s.connect(s.motor.i, s.control.i)
    s.connect(s.motor.speed, s.control.w)
    s.equation(s.control.w_ref == where(time >= 0.2, SPEED, 0))
    return s


def with_motulator(switched):
    ratio = PUMP.Lm / (PUMP.Lm + PUMP.Llr)
    circuit = InductionMachineInvGammaPars(
        n_p=1, R_s=PUMP.Rs, R_R=ratio**2 * PUMP.Rr, L_sgm=PUMP.Lls + ratio * PUMP.Llr, L_M=ratio * PUMP.Lm
    )
    machine = plant.InductionMachine(InductionMachinePars.from_inv_gamma_model_pars(circuit))
    mechanics = plant.StiffMechanicalSystem(J=INERTIA, tau_L=lambda t: (t >= 0.8) * LOAD)
    drive = plant.Drive(plant.VoltageSourceConverter(u_dc=LINK), machine, mechanics)
    if switched:
        drive.pwm = plant.CarrierComparison()
    limits = control.CurrentReferenceCfg(circuit, max_i_s=LIMIT, nom_u_s=311.1)
    controller = control.CurrentVectorControl(circuit, limits, J=INERTIA, T_s=PERIOD, sensorless=False)
    controller.ref.w_m = lambda t: (t >= 0.2) * SPEED
    plant.Simulation(drive, controller).simulate(t_stop=1)
    return mechanics.data.w_M[-1]


def main():
    for switched in (False, True):
        print(f"Vector control at 10 kHz, 1 s, {'switched' if switched else 'averaged'} inverter")
        seconds, model = best_time(lambda on=switched: build(our_drive(on)), 0)
        show(Measurement("build, without the C compiler", seconds))
        names = ["motor.speed", "motor.torque", "motor.current"]
        exact = model.simulate(1, times=TIMES, rtol=1e-11, max_step=PERIOD / 8)
        seconds, result = best_time(lambda m=model: m.simulate(1, times=TIMES))
        error = deviation([result[name] for name in names], np.array([exact[name] for name in names]))
        ours = Measurement("acausal, a row at each sample", seconds, error)
        show(ours, f"ends at {result['motor.speed'][-1]:.1f} rad/s")
        # Its controller is its own and its tolerance is fixed, so only the end points can be compared.
        seconds, speed = best_time(lambda on=switched: with_motulator(on), 0)
        show_faster(ours, Measurement(f"motulator, ends at {speed:.1f} rad/s", seconds), 200)


if __name__ == "__main__":
    main()
