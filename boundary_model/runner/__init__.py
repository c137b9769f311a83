"""Many runs, side by side."""

from boundary_model.runner.pool import Progress, Runner

__all__ = ["Progress", "Runner"]
