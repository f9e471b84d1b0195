"""Every threshold of the optimal-control solver, in groups, each with its reason.

Errors in J are fractions of its size, which is J without the cancelling of gains and losses.
Errors in a constraint are fractions of its scale, and changes in a control of its range.

The methods are standard: Radau collocation and moving finite elements (Biegler 2010, *Nonlinear
Programming*), mesh refinement (Betts 2010, *Practical Methods for Optimal Control*), and IPOPT
(Wächter and Biegler 2006). The values are not theirs. Unless a comment derives one, it was chosen
by trial on the problems in tests/library/control.
"""

from typing import NamedTuple


class Tolerance:
    """Of the integrator, which follows the states forwards and the adjoints backwards."""

    rough = 1e-6  # for a start: enough to tell one local optimum from another
    medium = 1e-8  # to compare two controls, or to start an optimiser
    accurate = 1e-10  # to confirm a result
    tightest = 1e-12  # for the last integration, if the model allows it
    accurate_below_gain = 1e-2  # with less to gain, a round may be the last, and must be accurate
    trough_depth = 1e-80  # a population can return from a trough, so it is followed this far down
    least_number = 1e-280  # or to here if J takes its logarithm; times a tolerance, it is a float
    from_zero = 1e-6  # a state that starts at zero has no size yet, and is followed to this value
    adjoint_factor = 100  # adjoints only judge and guide, so their tolerance is this much looser,
    adjoint_loosest = 1e-4  # but no looser than this
    adjoint_negligible = 1e-3  # an adjoint that would change J by less needs no digits
    adjoint_absolute = 1e-6  # the same, for an adjoint whose state has no known size
    evaluations = 100_000  # a model that needs more is blowing up, or has lost its meaning
    evaluations_per_interval = 200  # allowed besides, since each kink in the control costs steps
    overflow = 1e300  # past this, the next multiplication overflows
    rounding = 1e-12  # a relative difference this small is rounding error


class Scaling:
    """The sizes against which errors are measured."""

    # J can vanish at a perfect fit. Its size then counts these parts of what it would cost to miss
    # the fit by all of the controls, or all of the states.
    control_curvature = 1e-3
    state_curvature = 1e-5
    control_slope = 1e-5  # the same for a linear cost, where no control at all may be best
    least_state = 1e-3  # of its peak: under constraints, a population is its own scale down to here
    least_time = 1e-6  # of the longest: a free time that may be zero is kept above this
    widest_range = 1e3  # a range of a control this wide says nothing about its size
    probe_shift = 0.37  # of the states and controls, to a point where no model is likely to vanish


class Convergence:
    """A control is confirmed if two values of J agree, it is feasible, and little can be gained."""

    agreement = 1e-6  # between the optimiser's J and the integrator's
    feasibility = 1e-6  # the most by which a constraint may be broken
    cross_check = 1e-5  # the same two in the last check, which adds an error of its own
    # A finer mesh costs more, so it must promise more: the next two are for a mesh of a hundred
    # intervals, and grow as the square of its size, up to the third.
    residual = 3e-8
    change = 5e-7  # in J over a round, which is the test where the residual overstates what is left
    loosest = 5e-6
    small_mesh = 0.15  # a smaller mesh is cheap to refine, and is held to this part of them
    stall_residual = 1e-4  # above this, a J that does not change means an optimiser that is stuck
    divergence = 1e-3  # an optimiser that is this wrong about J has exploited its mesh
    active_bound = 1e-4  # IPOPT may stop this short of a bound, and never reaches it


class Refinement:
    """How a mesh is made, and made finer."""

    first_intervals = 16  # few, so that a smooth problem stays small
    max_intervals = 3000  # past this a round takes minutes
    max_parts = 4  # into which one round cuts an interval; estimates further out are poor
    jump = 1e-10  # of the horizon: the length of an interval that holds a jump in the model
    shortest = 1e-8  # of the horizon: no interval is cut below this, to stay clear of a jump's
    margin = 1.2  # cut a little finer than the estimate asks, to be done in one pass
    first_state_error = 3e-3  # how closely cubics follow the states of a start
    tighten_above = 1e-7  # if the two values of J differ by more, the states need a finer mesh,
    tighten_by = 8  # on which cubics fit this many times better
    leeway = 4  # the new mesh is cut again only where it misses that aim by this factor
    safety = 5  # a mesh is made for a residual this many times smaller than would do
    max_reduction = 1e-3  # one round aims at no less than this part of the present residual
    # A moving mesh costs more, so it is kept for a control with far to go, or slow to settle.
    move_above_gain = 1e-4
    move_after_rounds = 3
    # A soft mesh would move to where it errs in the optimiser's favour, so the price of stretching
    # it is a multiple of what there is to gain, and never very low.
    stiffness_factor = 10
    min_stiffness = 1e-2
    event_halvings = 7  # of the first mesh, to see an event that lasts 1/8,000 of the horizon,
    event_error = 1e-2  # to within this part of its height
    bisections = 40  # enough to locate a jump from that grid to rounding error
    guess_error = 0.05  # a guess is matched to within this part of its range,
    guess_detail = 1 / 300  # but a jump in it is not chased below this part of the horizon
    reusable_intervals = 300  # an earlier mesh with more is fitted too closely to its own problem


class Budget(NamedTuple):
    """A climb ends unconfirmed at so many rounds, intervals or failures, or so much work."""

    rounds: int
    intervals: int
    failures: int
    work: int  # intervals times iterations
    iterations: int  # in one round; a start that needs more has left the mesh made for it


class Multistart:
    """Where the search begins, and which climbs it follows to the end."""

    # Two shapes in time, light and tapering: fractions of each control's range, at even times.
    shapes = ((0.2, 0.2, 0.2, 0.1, 0.1), (0.9, 0.8, 0.6, 0.4, 0.2))
    powers_of_ten = range(-9, 10)  # sizes of control to try when no shape can be integrated
    perturbation = 0.05  # of a stationary control: small enough to see the curvature of J
    perturbation_modes = 3  # a constant, half a cosine and a whole one
    leader = Budget(rounds=14, intervals=1500, failures=6, work=300_000, iterations=150)
    # A rounding of the corners that is not the last only needs to lead to the next.
    stepping_stone = Budget(rounds=3, intervals=300, failures=2, work=50_000, iterations=150)
    # A lower optimum is only of interest, and is followed only if that is easy.
    rival = Budget(rounds=5, intervals=150, failures=1, work=10_000, iterations=25)
    rejections = 2  # of IPOPT's answers, after which a climb keeps to the sweep if it may
    gain_factor = 2  # a climb may gain this many times what its latest round suggests,
    max_predicted_gain = 0.03  # but no more than this, once it has converged on a coarse mesh
    warm_start_gain = 1e-5  # what there is to gain from the answer to a similar problem
    basin_depth = 1e-2  # a control this far below an optimum may still be in its basin
    same_control = 5e-3  # controls that differ by less, on average, are one control
    nearly_feasible = 0.05  # a coarse mesh breaks a constraint by up to this; a finer one mends it
    distinct = 1e-5  # by this much one J must beat another to count as better
    # If the usual starts fail, more are tried: the best few of these shapes, or if the final time
    # is free, a middling control for these fractions of the longest time.
    more_shapes = ((1, 1), (0.5, 0.5), (0.02, 0.02), (1, 1, 0.7, 0), (1, 1, 1, 0, 0), (1, 0, 0, 0))
    more_starts = 3
    durations = (1, 0.5, 0.2, 0.05, 0.01)
    least_duration = 0.03  # of the longest time, for the usual starts


class Ipopt:
    """The interior-point method. Its barrier helps a poor start, and spoils a good one."""

    objective_scale = 1e3  # so that each of several hundred nodes has a slope near one
    barrier = (1e-7, 1e-2)  # the least and the most mu_init, which follows what there is to gain
    bound_push = 0.1  # how far from its bounds a start is put, as a part of the barrier
    barrier_reduction = 1e-3  # IPOPT stops when the barrier has fallen to this part,
    tolerance = (1e-8, 1e-5)  # within these limits; the first is its own default
    options = {
        "print_level": 0,
        "sb": "yes",  # no banner
        "bound_relax_factor": 0,  # a model may make no sense just outside its bounds
        "nlp_scaling_method": "none",  # we know the scales better
        "bound_mult_init_method": "mu-based",
        "constr_mult_init_max": 1e10,  # keep the first estimate of the adjoints, however large
        "mumps_pivot_order": 0,  # minimum degree, the quickest for a banded matrix
        "mumps_mem_percent": 100,  # spare memory, which it would otherwise take tenfold
        "mumps_scaling": 0,
        "mumps_permuting_scaling": 0,
        "min_refinement_steps": 0,  # refine a linear solve only if it needs it
    }


class Descent:
    """The sweep's L-BFGS-B, and Newton's method for the least H, which gives the residual."""

    first_step = 0.1  # of a sweep; a bolder one could leap to another basin
    min_slope = 1e-6  # of J, so that a control with no effect still has a scale
    min_gain = 1e-6  # sweeps stop when one gains less than this part of what is expected
    lbfgs = {"maxcor": 30, "maxls": 10, "gtol": 1e-7}  # more memory than SciPy's, fewer retries
    gap_accuracy = 1e-3  # the residual is wanted to three digits,
    newton_steps = 8  # which takes few steps
    backtracks = 12  # each shortens a step that raised H,
    backtrack_factor = 4  # by this factor


class Smoothing:
    """The rounding of corners, such as that of abs(a)."""

    # Parts of the range of a. Each is near enough to the one before for Newton's method.
    radii = (3e-2, 1e-3, 1e-4, 1e-5, 1e-6)
    settled = 1e-5  # once a sharpening changes J by this, the next would change it ten times less
    zero_slope = 1e-3  # of the largest slope of H in |a|: a negative slope smaller than this is 0


class Progress:
    """The progress line. How long a climb will take is not known, so its fraction is rough."""

    first_rounds = 0.4  # their usual part of the work
    interval = 1.0  # seconds between reports within a stage,
    creep = 0.02  # each of which counts this part of what is left as done


class FullDose:
    """The search for the length of a first, full dose."""

    ramp = 0.01  # it is withdrawn over this part of its length
    lengths = (1e-3, 0.9, 12)  # the least, the most and how many to try, as parts of the horizon
    left_open = 8  # the last fall of the cleared logarithm by this much is left to the optimiser
