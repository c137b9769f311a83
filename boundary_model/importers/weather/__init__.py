"""What turns weather into output: turbines' power curves. `boundary_model.profiles` reads the weather itself."""
