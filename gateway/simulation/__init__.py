"""The real engine, store and delivery, on a simulated clock with simulated phones."""

from gateway.simulation.clock import SimulatedClock
from gateway.simulation.phones import Sent
from gateway.simulation.simulation import Simulation

__all__ = ["Sent", "SimulatedClock", "Simulation"]
