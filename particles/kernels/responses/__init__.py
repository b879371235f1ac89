"""The built-in responses F, by the name that a phase gives."""

from particles.kernels.responses import linear, saturating
from particles.kernels.responses.base import Response

RESPONSES = {
    "linear": Response(linear.respond, shape_key="exponent"),
    "saturating": Response(saturating.respond, shape_key="power"),
}
