"""Where release 1.0.0 had `services.agreed_levels`."""

from coordination.services.agreed_levels import Scope, agreed_levels_on

__all__ = ["Scope", "agreed_levels_on"]
