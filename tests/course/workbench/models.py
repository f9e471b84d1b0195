"""Published and textbook models. Each entry has a Model, and the arguments of its R0."""

import numpy as np

from hivcourse.workbench import Model


def build(equations, params, initial, controls=()):
    def numbers(text):
        return {name: float(value) for name, value in (pair.split("=") for pair in text.split())}

    return Model(equations, numbers(params), numbers(initial), controls)


def basic(k, s, u):
    T, I, V = s
    infection = (1 - u[0]) * k.beta * T * V
    return k.lam - k.d * T - infection, infection - k.delta * I, k.p * I - k.c * V


def conway(k, s, u):
    T, L, I, V, E = s
    infection = (1 - u[0]) * k.beta * T * V
    return (
        k.lam - k.d * T - infection,
        k.alpha * infection + (k.rho - k.a - k.dL) * L,
        (1 - k.alpha) * infection + k.a * L - k.delta * I - k.m * E * I,
        k.p * I - k.c * V,
        k.lamE + k.bE * I * E / (k.KB + I) - k.dE * I * E / (k.KD + I) - k.mu * E,
    )


def perelson(k, s, u):
    T, L, I, V = s
    return (
        k.s - k.muT * T + k.r * T * (1 - (T + L + I) / k.Tmax) - k.k1 * T * V,
        k.k1 * T * V - k.muT * L - k.k2 * L,
        k.k2 * L - k.mub * I,
        (1 - u[0]) * k.N * k.mub * I - k.k1 * T * V - k.muV * V,
    )


def adams(k, s, u):
    T1, T2, I1, I2, V, E = s
    in1, in2, I = (1 - u[0]) * k.k1 * T1 * V, (1 - k.f * u[0]) * k.k2 * T2 * V, I1 + I2
    return (
        k.lam1 - k.d1 * T1 - in1,
        k.lam2 - k.d2 * T2 - in2,
        in1 - k.delta * I1 - k.m1 * E * I1,
        in2 - k.delta * I2 - k.m2 * E * I2,
        (1 - u[1]) * k.N * k.delta * I - k.c * V - in1 - in2,
        k.lamE + k.bE * I * E / (I + k.Kb) - k.dE * I * E / (I + k.Kd) - k.deltaE * E,
    )


def influenza(k, s, u):
    T, E, I, V = s
    return -k.beta * T * V, k.beta * T * V - k.k * E, k.k * E - k.delta * I, k.p * I - k.c * V


def hill(k, s, u):
    T, I, V, E = s
    return (
        k.lam - k.d * T - k.beta * T * V,
        k.beta * np.exp(-k.m * k.tau) * T * V - k.delta * I - k.kill * E * I,
        k.p * I - k.c * V,
        k.b * I**k.n / (k.K**k.n + I**k.n) - k.mu * E,
    )


def sir(k, s, u):
    S, I, R = s
    infection = k.beta * S * I / (S + I + R)
    return -infection, infection - k.gamma * I, k.gamma * I


def malaria(k, s, u):
    x, y = s
    return k.a * (1 - x) * y - k.r * x, k.b * (1 - y) * x - k.mu * y


def strains(k, s, u):
    T, I1, I2 = s
    return k.lam - k.d * T - (k.b1 * I1 + k.b2 * I2) * T, (k.b1 * T - 1) * I1, (k.b2 * T - 1) * I2


def hepatitis(k, s, u):
    T, I, V = s
    room = 1 - (T + I) / k.Tmax
    infection = k.beta * T * V + k.cell * T * I
    return k.rT * T * room - infection, infection + (k.rI * room - k.delta) * I, k.p * I - k.c * V


def dahari(k, s, u):
    T, I, V = s
    room = 1 - (T + I) / k.Tmax
    infection = k.beta * T * V
    return (
        k.s + k.r * T * room - k.d * T - infection,
        infection + k.r * I * room - k.delta * I,
        (1 - u[0]) * k.p * I - k.c * V,
    )


def callaway(k, s, u):
    T, I, V = s
    infection = (1 - u[0]) * k.k * T * V
    return k.lam - k.d * T - infection, infection - k.delta * I**k.omega * I, k.p * I - k.c * V


def memory(k, s, u):
    x, y, w, z = s
    return (
        k.lam - k.d * x - k.beta * x * y,
        k.beta * x * y - k.a * y - k.p * y * z,
        k.c * x * y * w - k.c * k.q * y * w - k.b * w,
        k.c * k.q * y * w - k.h * z,
    )


RATES = "lam=1e4 d=0.01 beta=2e-8 delta=1 p=2300 c=23"
BASIC = build(basic, RATES, "T=1e6 I=0 V=1e-3", ("eps",))
CONWAY = build(
    conway,
    "lam=1e4 d=0.01 beta=1.5e-8 alpha=1e-6 rho=0.0045 a=0.001 dL=0.004 delta=1 m=0.42 p=2000 c=23 "
    "lamE=1 bE=1 KB=0.1 dE=2 KD=5 mu=2",
    "T=1e6 L=1 I=0 V=0 E=0.5",
    ("eps",),
)
PERELSON = build(
    perelson,
    "s=10 r=0.03 Tmax=1500 muT=0.02 mub=0.24 muV=2.4 k1=2.4e-5 k2=0.003 N=1200",
    "T=1000 L=0 I=0 V=1e-3",
    ("u",),
)
ADAMS = build(
    adams,
    "lam1=1e4 lam2=31.98 d1=0.01 d2=0.01 f=0.34 k1=8e-7 k2=1e-4 delta=0.7 m1=1e-5 m2=1e-5 N=100 "
    "c=13 lamE=1 bE=0.3 Kb=100 dE=0.25 Kd=500 deltaE=0.1",
    "T1=1e6 T2=3198 I1=1e-4 I2=1e-4 V=1 E=10",
    ("u1", "u2"),
)
INFLUENZA = build(influenza, "beta=3.2e-5 k=4 delta=5.2 p=0.046 c=5.2", "T=4e8 E=0 I=0 V=0.075")
HILL = build(hill, f"{RATES} m=0.1 tau=1 kill=0.1 b=1 n=1.5 K=50 mu=0.2", "T=1e6 I=0 V=1 E=0")
SIR = build(sir, "beta=0.3 gamma=0.1", "S=999 I=1 R=0")
MALARIA = build(malaria, "a=2 b=0.3 r=0.1 mu=0.5", "x=0.01 y=0")
STRAINS = build(strains, "lam=10 d=0.1 b1=0.03 b2=0.02", "T=100 I1=1 I2=1")
HEPATITIS = build(
    hepatitis, "rT=2 rI=0.5 Tmax=1e7 beta=1e-7 cell=1e-8 delta=0.3 p=5 c=6", "T=1e7 I=0 V=1"
)
DAHARI = build(
    dahari,
    "s=2.6e4 r=4.2 Tmax=1e7 d=0.0026 beta=2.25e-7 delta=0.26 p=2.9 c=6",
    "T=1e7 I=0 V=1e-3",
    ("eps",),
)
CALLAWAY = build(
    callaway, "lam=1e4 d=0.01 k=8e-7 delta=0.274 omega=0.1 p=70 c=13", "T=1e6 I=0 V=1e-3", ("eps",)
)
MEMORY = build(
    memory, "lam=1 d=0.1 beta=0.5 a=0.2 p=1 c=0.1 q=0.5 b=0.01 h=0.1", "x=10 y=0.1 w=0.001 z=0"
)
