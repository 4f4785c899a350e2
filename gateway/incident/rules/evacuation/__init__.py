"""From the scene to a hospital: loads, call-ins, beds, control and arrivals."""
