"""From a component to sorted, explicit equations."""
