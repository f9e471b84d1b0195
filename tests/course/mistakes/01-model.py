"""Wrong answers to chapter 1, each reached the way a student would reach it."""

import numpy as np
from scipy.integrate import solve_ivp

from hivlib import Parameters, Schedule, State, derivatives, simulate

PARAMS = Parameters()
KILLING, NEUTRALISING = PARAMS.p * 66.3, PARAMS.q * 48.9
SHARES = np.array([KILLING / (PARAMS.a + KILLING), NEUTRALISING / (PARAMS.mu + NEUTRALISING)])
YIELD = PARAMS.a * PARAMS.N / (PARAMS.a + KILLING)


def settled(**changes):
    return simulate(PARAMS.replace(**changes), State(), t_final=500).final


def factors(scale, powers_of_v):
    """Rescale beta, N, mu, q and g, given the power of v that each is thought to cancel."""
    return [scale**-power for power in powers_of_v]


def vaccine_ratios(measure):
    vaccinated = settled(q=2 * PARAMS.q), settled(g=2 * PARAMS.g)
    return np.array([measure(state) / measure(settled()) for state in vaccinated])


def drugs_by_effect(doses):
    """Name patients A, B and C, who have the most y, the least y and the most v."""
    start = settled()
    ends = {name: simulate(PARAMS, start, t_final=0.5, treatment=u).final for name, u in doses}
    keys = (lambda name: ends[name].y, lambda name: -ends[name].y, lambda name: ends[name].v)
    return [max(ends, key=key) for key in keys]


def holiday(read_day):
    plan = Schedule(starts=[0, 60, 180], u1=[0.8, 0, 0.8], u2=[0.5, 0, 0.5])
    run = simulate(PARAMS, settled(), times=np.linspace(0, 300, 30001), treatment=plan)
    return [read_day(run), run.v.max()]


def reservoir(*, drains=True, leave_y=True, blocked=True, counted_from=365):
    def slopes(t, state, u1):
        x, y, v, z, w, latent = state
        dx, dy, dv, dz, dw = derivatives(PARAMS, state[:5], (u1, 0))
        hiding, waking = 0.001 * (1 - blocked * u1) * PARAMS.beta * x * v, 0.001 * latent
        return [dx, dy - leave_y * hiding + waking, dv, dz, dw, hiding - drains * waking]

    settings = {"method": "LSODA", "rtol": 1e-9, "atol": 1e-12}
    stop = solve_ivp(slopes, (0, 365), [*settled(), 0.2], args=(1,), **settings).y[:, -1]
    days = np.linspace(365, 465, 10001)
    after = solve_ivp(slopes, (365, 465), stop, args=(0,), t_eval=days, **settings)
    return [stop[2], days[after.y[2] > 100][0] - counted_from]


MISTAKES = {
    ("immune-shares", "percentage"): lambda: [*(100 * SHARES), YIELD],
    ("immune-shares", "odds"): lambda: [KILLING / PARAMS.a, NEUTRALISING / PARAMS.mu, YIELD],
    ("immune-shares", "full-life"): lambda: [*SHARES, PARAMS.a * PARAMS.N / PARAMS.a],
    ("millilitres", "inverted"): lambda: factors(1 / 1000, [1, -1, 0, 0, 1]),
    ("millilitres", "neutralisation"): lambda: factors(1000, [1, -1, 0, 1, 1]),
    ("antibody-thermostat", "viral-load"): lambda: vaccine_ratios(lambda s: s.v),
    ("antibody-thermostat", "inverted"): lambda: 1 / vaccine_ratios(lambda s: s.x * s.v),
    ("which-drug", "swapped"): lambda: drugs_by_effect(
        [("first", (0, 0.9)), ("second", (0.9, 0)), ("both", (0.9, 0.9))]
    ),
    ("drug-holiday", "calendar-day"): lambda: holiday(
        lambda run: run.t[(run.t > 60) & (run.v > run.v[0])][0]
    ),
    ("drug-holiday", "time-to-peak"): lambda: holiday(lambda run: run.t[run.v.argmax()] - 60),
    ("latent-reservoir", "calendar-day"): lambda: reservoir(counted_from=0),
    ("latent-reservoir", "never-drains"): lambda: reservoir(drains=False),
    ("latent-reservoir", "counted-twice"): lambda: reservoir(leave_y=False),
    ("latent-reservoir", "unblocked"): lambda: reservoir(blocked=False),
}
