"""Classic Hamiltonians, and sections with what texham said about them."""

import warnings

import texham

HENON_HEILES = r"\frac12(p_x^2+p_y^2+x^2+y^2)+x^2y-\frac13y^3"
OSCILLATORS = "(p_x^2+p_y^2+x^2+2y^2)/2"
DOUBLE_PENDULUM = (
    r"\frac{p_1^2+2p_2^2-2p_1p_2\cos(\theta_1-\theta_2)}{4-2\cos^2(\theta_1-\theta_2)}"
    r"-2\cos\theta_1-\cos\theta_2"
)


def section_and_warnings(**keys):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return texham.section(**keys, jobs=1), [str(warning.message) for warning in caught]


def section(**keys):
    return section_and_warnings(**keys)[0]
