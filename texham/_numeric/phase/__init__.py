"""What sections and trajectories share: angles, starts, scales, axes and checks."""
