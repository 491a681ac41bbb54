"""The C integrator and event loop, and what builds and drives them."""
