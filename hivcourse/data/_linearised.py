"""A fitted trial, with each patient's curve replaced by its tangent in the four logarithms.

The trial is then a linear mixed model, in which two questions have answers in closed form: how well
the spreads are known, and whether all the patients leave their curves together.
"""

import numpy as np

from hivcourse.data._laplace import Trial, factor
from hivlib._checks import Array

# The effects' covariance matrix is a combination of these: four variances, and that of A with B.
_VARIANCES = np.zeros((5, 4, 4))
_VARIANCES[range(4), range(4), range(4)] = 1
_VARIANCES[4, 0, 2] = _VARIANCES[4, 2, 0] = 1
_IMITATED = 1e-3  # with less of a shape's information left, the quadrature's error could swamp it


class LinearisedTrial:
    def __init__(self, trial: Trial, point: Array) -> None:
        _, effects = trial.likeliest(point)
        expansion = trial.expand(point[None], effects[None])
        self.trial, self.point, self.L = trial, point, factor(point)
        self.tangent, self.weight = expansion.tangent[0], expansion.weight[0]
        self.of_effects = expansion.information[0]

    def _information(self, columns: Array) -> Array:
        """Return what each patient tells of the coefficients of `columns`, the tangent's first.

        It is X' V^-1 X, by Woodbury's identity: what the patient's own effects could explain is
        taken from what the loads would tell if there were no such effects.
        """
        products = self.weight[:, None, None] * columns[:, :, None] * columns[:, None, :]
        whole = np.add.reduceat(products, self.trial.firsts)
        shared = self.L.T @ whole[:, :4]
        return whole - shared.swapaxes(1, 2) @ np.linalg.solve(self.of_effects, shared)

    def effective_patients(self) -> Array:
        """Return how many well-measured patients the trial is worth, for each typical value.

        This is Satterthwaite's 2 s^4 / Var(s^2), where the squared standard error s^2 is uncertain
        because the spreads are. Patients who are all measured well give their own number.
        """
        information = self._information(self.tangent)
        covariance = np.linalg.pinv(information.sum(axis=0))
        shares = covariance @ information  # of each patient in each typical value
        gradients = np.einsum("pja,vab,pjb->jv", shares, _VARIANCES, shares)  # of each s^2
        changes = information[:, None] @ _VARIANCES
        of_variances = np.einsum("pvab,pwba->vw", changes, changes) / 2  # Fisher's information
        uncertainty = np.diagonal(gradients @ np.linalg.pinv(of_variances) @ gradients.T)
        return 2 * covariance.diagonal() ** 2 / uncertainty

    def score_tests(self, shapes: Array) -> Array:
        """Return the evidence for adding each shape to ln v, standard normal if the curve is right.

        `shapes` has a row for each load and a column for each shape. Only the part of a shape that
        the typical values and the patients' effects cannot imitate is evidence.
        """
        columns = np.column_stack([self.tangent, shapes])
        information = self._information(columns).sum(axis=0)
        score = self.trial.scores(self.point, shapes)
        explained = information[4:, :4] @ np.linalg.pinv(information[:4, :4])
        whole = information.diagonal()[4:]
        left = whole - np.diagonal(explained @ information[:4, 4:])
        left[left <= _IMITATED * whole] = np.inf
        return (score[4:] - explained @ score[:4]) / np.sqrt(left)
